#pragma once

#include "unheap/kernel/interp/State.h"

namespace unheap::evidence {

/// The scalars of a block, in its C type where that is known, and otherwise its pointers.
struct BlockMember {
  std::string path; ///< Such as `next`, `[2]` or `[2].link.next`. Empty for a block that is one scalar.
  Integer offset = 0;
  ir::Type type;
};

std::optional<std::string> memberPath(const ir::Program &program, const interp::BlockInfo &block, Integer offset,
                                      ir::Type type);
/// The first `limit` members, by offset.
std::vector<BlockMember> membersOf(const ir::Program &program, const interp::State &state, interp::BlockId block,
                                   std::size_t limit);

/// Heap blocks are `#1`, `#2`, ... in the order of allocation; others go by their variable.
std::string blockName(const interp::State &state, interp::BlockId block);
std::string valueText(const interp::State &state, const interp::Value &value, ir::Type type);
/// A drawn value as the user would write it.
std::string inputText(const ir::Program &program, const std::string &source, ir::Type type, Integer value);

/// Whether the source of an input is an allocation that may fail, and whether this value makes it fail.
inline bool isAllocator(const std::string &source) {
  return source == "malloc" || source == "calloc" || source == "realloc";
}
inline bool allocationFails(Integer value) { return value != 0; }

/// Spells expressions in the user's names, by remembering what each temporary was last computed from.
class Namer {
public:
  explicit Namer(const ir::Program &program) : program_(program), definitions_(program.variables.size()) {}

  /// Call before each statement.
  void note(const ir::Stmt &statement, const interp::State &state);
  bool wasSet(ir::VarId variable) const { return definitions_[variable].statement != nullptr; }

  /// Whether the variable stands for the address of one that lives in a block.
  bool allocates(ir::VarId variable) const;

  /// The condition or its negation, whichever holds, with the values in it. Nothing when it has no name in the source.
  std::optional<std::string> explain(const ir::Expr &condition, bool holds, const interp::State &state) const;
  /// Whether all that the condition looks at is what nondet calls have just returned.
  bool onlyRepeatsInputs(const ir::Expr &condition) const;
  /// The block that a value in the condition was loaded from, or 0.
  interp::BlockId blockBehind(const ir::Expr &condition) const;

private:
  struct Definition {
    const ir::Stmt *statement = nullptr;
    interp::Value address; ///< For a `Load`.
  };

  /// Replaces the temporaries that hold an expression by that expression.
  ir::Expr expand(const ir::Expr &expr, unsigned depth = 0) const;
  std::optional<std::string> spell(const ir::Expr &expr, const interp::State &state, unsigned depth) const;
  std::optional<std::string> spellVariable(ir::VarId variable, const interp::State &state, unsigned depth) const;
  std::optional<std::string> spellLoad(ir::VarId target, const interp::State &state, unsigned depth) const;

  const ir::Program &program_;
  Table<ir::VarId, Definition> definitions_;
};

} // namespace unheap::evidence
