#pragma once

#include "Build.h"
#include "unheap/ir/Cfg.h"

// The steps of `simplify`, for a program of one function. Each returns whether another round may find more.
namespace unheap::optimise {

using namespace lower;

struct SimplifyRules {
  /// Assertions of other properties are dropped later, so nothing may be concluded from them.
  std::optional<PropertySet> checked;
  /// Pointer variables hold their blocks, so setting one matters even if it is never read.
  bool keepPointers = false;
};

/// Drops unreachable and empty statements, and turns jumps into structure.
bool tidyControlFlow(Program &program);

/// Rewrites each statement with what its dominators establish: values, ranges, conditions and contents of fields.
bool propagate(Program &program, const Cfg &cfg, const SimplifyRules &rules);

/// Drops values that nothing reads, and computes `t = ...; x = t` straight into `x`.
bool removeDeadStores(Program &program, const Cfg &cfg, const SimplifyRules &rules);

/// Drops all that no assertion, assumption or loop depends on. Not for the memory level.
bool slice(Program &program);

} // namespace unheap::optimise
