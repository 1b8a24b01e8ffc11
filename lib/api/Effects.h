#pragma once

#include "parse/Linker.h"
#include "unheap/api/Module.h"

#include <clang/AST/Expr.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/Sequence.h>

#include <map>

namespace unheap::api {

/// Where a pointer may have come from.
struct Source {
  enum class Root { Parameter, Statics, Fresh, Local };
  Root root = Root::Parameter;
  unsigned number = 0;
  /// Whether it was loaded from what the root leads to. Otherwise it points into the root's own block.
  bool isLoaded = false;
  /// The member that it was loaded from, or else the outermost one that it points into. An element adds `[]`.
  std::string member;

  static Source parameter(unsigned index) { return {Root::Parameter, index}; }
  static Source statics() { return {Root::Statics}; }
  bool hasRootOf(const Source &other) const { return root == other.root && number == other.number; }
  bool isInside(const Source &other) const { return hasRootOf(other) && !isLoaded; }
  bool isBelow(const Source &other) const { return hasRootOf(other) && isLoaded; }
  bool isCallers() const { return root == Root::Parameter || root == Root::Statics; }
  auto operator<=>(const Source &) const = default;
};
using Sources = std::set<Source>;

/// A member of what a pointer points to. An empty one stands for all of it.
struct Cell {
  Source base;
  std::string member;
  /// What a pointer that is loaded from here has for its member.
  std::string name;
  auto operator<=>(const Cell &) const = default;
};

/// What a function does with one of its parameters.
struct Usage {
  bool isIndexed = false;
  bool isString = false;                ///< It goes to a function that looks for a terminator.
  bool isBound = false;                 ///< For an integer: it limits a loop, an index or a copy.
  bool isTested = false;                ///< Against null.
  bool isSearchedFor = false;           ///< It is compared with a pointer that was loaded.
  const clang::Type *pointee = nullptr; ///< What a `void *` is cast to.
  Pattern bytes;                        ///< How many of them a copy touches.
  bool operator==(const Usage &) const = default;
};

/// What a function may do, whatever the order of its statements. It is a guess: a mistake gives a driver that misuses
/// the module, or uses less of it.
struct Effects {
  Sources result, freed;
  std::set<std::pair<Cell, Source>> stores;
  std::set<Cell> reads, writes, increments, decrements;
  /// The reads that no write comes before in the text.
  std::set<Cell> earlyReads;
  std::vector<Usage> parameters;
  std::set<const clang::FunctionDecl *> callees;
  const clang::Type *resultPointee = nullptr;
  bool repeats = false;
  bool callsBack = false;
  /// What it returns once its work is done, and what it returns elsewhere.
  std::optional<std::int64_t> success;
  std::set<std::int64_t> constantResults;
  bool operator==(const Effects &) const = default;

  bool frees(const Source &root) const;
  bool freesBelow(const Source &root) const;
  bool changes(const Source &root) const;
  bool touches(const Source &root) const;
  bool readsEarly(const Source &root) const;
  /// The members of the root's own block that it writes.
  std::set<std::string> writtenMembers(const Source &root) const;
  /// Whether it may leave a pointer into the block of `value` where `holder` leads to it.
  bool links(const Source &holder, const Source &value) const;
  /// Whether it may leave a new block there.
  bool allocatesInto(const Source &holder) const;
  /// Whether it changes anything that its caller has.
  bool mutates() const;
};

class EffectAnalysis {
public:
  explicit EffectAnalysis(const frontend::Linker &linker) : linker_(linker) {}

  const Effects &of(const clang::FunctionDecl *definition);

private:
  friend class EffectWalker;
  unsigned numberOf(const void *node) { return numbers_.try_emplace(node, numbers_.size()).first->second; }

  const frontend::Linker &linker_;
  std::map<const clang::FunctionDecl *, Effects> known_;
  std::set<const clang::FunctionDecl *> open_;
  llvm::DenseMap<const void *, unsigned> numbers_;
};

/// Whether a function of this type takes a size last, and returns a `void *`.
bool isAllocator(clang::QualType function);

/// A name by which the files agree on a struct or a union.
std::string keyOf(const clang::RecordDecl *record);
std::string keyOf(const clang::FieldDecl *field);

} // namespace unheap::api
