#pragma once

#include "SymbolicMemory.h"
#include "unheap/ir/Cfg.h"

namespace unheap::search {

/// The state of a symbolic run, before the statement that its innermost frame points at.
struct Path {
  struct Frame {
    ir::FunctionId function{};
    ir::NodeId node{};
    std::size_t position = 0;
    std::size_t firstVariable = 0;
    std::size_t firstStackBlock = 0;
  };
  struct Tuple {
    ir::PredicateId predicate;
    std::vector<SymbolicValue> arguments;
  };

  std::vector<Frame> frames;
  PagedTable<std::size_t, SymbolicValue> variables; ///< The globals, then each frame's.
  std::vector<interp::BlockId> stackBlocks;
  std::vector<Tuple> assertedTuples;
  SymbolicMemory memory;
  PathCondition condition;
  ir::Location location;

  unsigned depth = 0;      ///< The forks that count against the bound.
  std::uint64_t steps = 0; ///< At least what the interpreter needs to come here.
  std::uint64_t work = 0;  ///< The cost of coming here, the solver's included.
  Integer length = 0;      ///< Loop heads passed, calls made, and bytes moved by a size that is no constant.
  bool passedInvalidAccess = false;
  bool comparedDeadBlock = false; ///< With another block, which could have had its address.

  std::size_t weight() const { return frames.size() + variables.size() + memory.count() + condition.size(); }
  /// Roughly what a copy costs, in time and space. Most pages of a large path stay shared.
  std::size_t copyCost() const { return std::min(weight(), 256 + frames.size() + (weight() / 8)); }
};

} // namespace unheap::search
