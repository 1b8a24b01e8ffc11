#pragma once

#include "unheap/ir/Cfg.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::ir {

/// Exact liveness can take quadratic time. Each of these keeps it linear in its own way.
struct LivenessLimits {
  /// For each variable, a node before which it is left out. No edge may lead from that node, or a later one, to an
  /// earlier one than that. Empty for no such limit.
  Table<VarId, NodeId> firstNodes;
  /// The steps that variables with a long life may take in all.
  std::size_t steps = SIZE_MAX;
};

struct Liveness {
  /// For each node, in ascending order, the variables whose value on entry to it may be read later in the function.
  Table<NodeId, llvm::SmallVector<VarId, 6>> onEntry;
  /// Those for which the steps ran out. They may be live anywhere.
  std::vector<VarId> unfinished;
};

Liveness findLiveness(const Program &program, const Cfg &cfg, LivenessLimits limits = {});

} // namespace unheap::ir
