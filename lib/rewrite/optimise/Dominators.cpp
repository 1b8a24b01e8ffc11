// The iterative algorithm of Cooper, Harvey and Kennedy, on nodes numbered in reverse postorder.
#include "Dominators.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::optimise {
namespace {

using Parents = Table<NodeId, std::optional<NodeId>>;

NodeId commonAncestor(const Parents &parents, NodeId first, NodeId second) {
  while (first != second) {
    NodeId &later = first > second ? first : second;
    later = *parents[later];
  }
  return first;
}

Parents immediateDominators(const Cfg &cfg) {
  Parents parents(cfg.size());
  parents[Cfg::entry] = Cfg::entry;
  for (bool changed = true; changed;) {
    changed = false;
    for (NodeId node : cfg.ids()) {
      std::optional<NodeId> parent;
      // Latest first, so that the many jumps to one label climb their chain of dominators only once.
      for (NodeId predecessor : llvm::reverse(cfg[node].predecessors))
        if (parents[predecessor])
          parent = parent ? commonAncestor(parents, *parent, predecessor) : predecessor;
      if (parent && parent != parents[node]) {
        parents[node] = parent;
        changed = true;
      }
    }
  }
  return parents;
}

} // namespace

Dominators::Dominators(const Cfg &cfg) : children_(cfg.size()), frontier_(cfg.size()), lastVisit_(cfg.size()) {
  Parents parents = immediateDominators(cfg);
  for (NodeId node : cfg.ids()) {
    if (node != Cfg::entry)
      children_[*parents[node]].push_back(node);
    for (NodeId runner : cfg[node].predecessors)
      for (; runner != parents[node] && (frontier_[runner].empty() || frontier_[runner].back() != node);
           runner = *parents[runner])
        frontier_[runner].push_back(node);
  }
}

void Dominators::forEachMeeting(Nodes pending, llvm::function_ref<void(NodeId)> visit) {
  ++visits_;
  while (!pending.empty()) {
    for (NodeId meeting : frontier_[pending.pop_back_val()]) {
      if (std::exchange(lastVisit_[meeting], visits_) != visits_) {
        visit(meeting);
        pending.push_back(meeting);
      }
    }
  }
}

} // namespace unheap::optimise
