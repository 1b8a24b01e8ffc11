#pragma once

#include "unheap/kernel/separation/Executor.h"

namespace unheap::separation {

enum class StateId : std::uint32_t {};

/// Tells how one structure or array of a state is made up, in preorder: by a case for each block or run of elements,
/// or by one of these.
using Hints = std::vector<std::int32_t>;
enum Hint : std::int32_t {
  EmptyHint = -1,  ///< The pointer is null.
  HoleHint = -2,   ///< The segment, or an array of open length, ends here.
  FoldedHint = -3, ///< The path has it folded already.
};

/// How a path comes to be in a state. The *parts* of a state are its structures, its arrays and its pool.
struct Way {
  StateId target{};
  std::vector<Hints> parts;
  /// For what only back links lead to: an address of the state, and the number of a block of the path or, counting on
  /// from those, of a structure.
  std::vector<std::pair<Address, std::size_t>> anchors;
  auto operator<=>(const Way &) const = default;
};

/// One disjunct of the invariant at a loop, or at the entry or the exit of a function.
struct State {
  Configuration shape;
  std::uint32_t addresses = 0;
  std::uint32_t symbols = 0;
  Expr formula = ir::boolean(true);
  std::optional<StateId> entry; ///< Of the summary that it belongs to.
  std::vector<Way> ways;        ///< For the paths that start here.

  bool isExit() const { return shape.frames.empty(); }
  std::vector<Instance *> parts();
  std::vector<const Instance *> parts() const;
};

struct Invariants {
  Definitions definitions;
  Table<StateId, State> states;
  std::vector<Way> ways; ///< For the paths from the start of the program.
};

/// Under the premise, the refinement of a part must hold of a node.
struct Obligation {
  std::size_t part;
  std::optional<Slot> slot;
  CaseId node;
  Expr premise;
  std::vector<Expr> nodeTerms, holderTerms;
  std::optional<Expr> index;
};

/// A path has the shape of a state. It is in that state if it also meets the formula and the obligations.
struct Match {
  Path rest; ///< Without what the state has taken.
  std::vector<Expr> terms;
  std::vector<Value> ghosts;
  std::vector<Obligation> obligations;
};

/// A formula of the state, or with an obligation one of a refinement, in the terms of the path.
Expr instantiate(const Expr &formula, const Match &match, const Obligation *obligation = nullptr);

/// Both throw an `Alarm` if the path does not have the shape, and neither splits it. At a call, the state is an entry,
/// and the rest is what the callers keep.
Match match(const Path &path, const State &state, const Way &way);
Match matchCall(const Executor &executor, const Path &path, const State &entry, const Way &way);

/// A path for all of the state, unless its formula is false.
std::optional<Path> pathFrom(Executor &executor, const State &state);
/// The caller's path after a call that has ended in the exit state.
std::optional<Path> resume(Executor &executor, const Match &call, const State &entry, const State &exit);

/// The elements of an array, as hints count them: those that are folded or alike together, and the others one by one.
class Runs {
public:
  Runs(Path &path, Block array, Integer stride) : path_(path), array_(std::move(array)), stride_(stride) {}

  struct Run {
    Block bytes;
    Expr start;
    bool isRepeated; ///< It is one piece, which may hold any number of elements.
  };
  std::optional<Run> next();
  const Expr &position() const { return next_ < array_.pieces.size() ? array_.pieces[next_].start : array_.size; }

private:
  Path &path_;
  Block array_;
  Integer stride_;
  std::size_t next_ = 0;
};

} // namespace unheap::separation
