#pragma once

#include "unheap/ir/Walk.h"

#include <algorithm>
#include <iterator>

// Small tools for building and inspecting statements.
namespace unheap::lower {

using namespace ir;

inline void append(Block &block, Block more) {
  block.insert(block.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

inline Block blockWith(Stmt statement) {
  Block block;
  block.push_back(std::move(statement));
  return block;
}

/// Appends a branch, or only the side that a constant condition takes. Neither side may hold a label.
inline void appendIf(Block &block, const Expr &condition, Block whenTrue, Block whenFalse, Location location) {
  if (condition.isConstant())
    append(block, std::move(condition.isTrue() ? whenTrue : whenFalse));
  else if (!whenTrue.empty() || !whenFalse.empty())
    block.emplace_back(If{condition, std::move(whenTrue), std::move(whenFalse)}, location);
}

inline void appendGiveUpIf(Block &block, const Expr &condition, std::string reason, Location location) {
  appendIf(block, condition, blockWith(Stmt(GiveUp{std::move(reason)}, location)), {}, location);
}

struct Case {
  Expr condition;
  Block body;
};

/// Appends a chain of branches. One case always applies, so the last goes untested.
inline void appendCases(Block &block, std::vector<Case> cases, Location location) {
  Block chain;
  for (auto entry = cases.rbegin(); entry != cases.rend(); ++entry) {
    Block outer;
    appendIf(outer, entry == cases.rbegin() ? boolean(true) : entry->condition, std::move(entry->body),
             std::move(chain), location);
    chain = std::move(outer);
  }
  append(block, std::move(chain));
}

inline Expr zeroOf(Type type) {
  if (type.isPointer())
    return nullPointer();
  return type.sort == Sort::Bool ? boolean(false) : constant(0);
}

/// `value`, of type `from`, as the integer of type `to` that has the same bits.
inline Expr reinterpret(const Expr &value, Type from, Type to) {
  return from == to || !to.isMachine() ? value : wrap(to, value);
}

inline Expr objectState(ObjectState state) { return constant(static_cast<int>(state)); }

/// Adds a variable that belongs to a function.
inline VarId addLocal(Program &program, Function &function, std::string name, Type type, Role role) {
  function.locals.push_back(program.addVariable(std::move(name), type, role));
  return function.locals.back();
}

/// Ends the hold that a function's pointers have on their blocks.
inline void appendClearing(Block &block, const Program &program, const std::vector<VarId> &variables,
                           Location location) {
  for (VarId id : variables)
    if (program.variables[id].type.isPointer())
      block.emplace_back(Assign{id, nullPointer()}, location);
}

inline std::vector<VarId> variablesOf(const Function &function) {
  std::vector<VarId> variables = function.parameters;
  variables.insert(variables.end(), function.locals.begin(), function.locals.end());
  return variables;
}

inline bool mentions(const Expr &expr, VarId id) {
  bool found = false;
  forEachVariable(expr, [&](VarId other) { found |= other == id; });
  return found;
}

template <typename Kind> bool containsStatement(const Block &block) {
  bool found = false;
  forEachStatement(block, [&](const Stmt &statement) { found |= statement.is<Kind>(); });
  return found;
}

/// A `Cfg` points into its body as a constant. A pass that owns the body may edit those statements, but for its jumps.
inline Stmt &editable(const Stmt *statement) { return const_cast<Stmt &>(*statement); }

/// Makes a statement do nothing.
inline void blank(Stmt &statement) { statement.kind = Assume{boolean(true)}; }

template <typename T> void sortUnique(std::vector<T> &values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

} // namespace unheap::lower
