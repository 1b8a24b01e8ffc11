#pragma once

#include "Build.h"
#include "unheap/ir/Cfg.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::optimise {

using namespace lower;

class Dominators {
public:
  using Nodes = llvm::SmallVector<NodeId, 2>;

  explicit Dominators(const Cfg &cfg);

  /// The nodes that `node` dominates immediately, in ascending order.
  const Nodes &children(NodeId node) const { return children_[node]; }

  /// Visits the nodes where values set in `pending` can meet other values: their iterated dominance frontier.
  void forEachMeeting(Nodes pending, llvm::function_ref<void(NodeId)> visit);

private:
  Table<NodeId, Nodes> children_;
  Table<NodeId, Nodes> frontier_;
  Table<NodeId, unsigned> lastVisit_;
  unsigned visits_ = 0;
};

} // namespace unheap::optimise
