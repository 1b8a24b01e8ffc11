#include "Cycles.h"

namespace unheap::encode {
using namespace ir;

/// Kosaraju's algorithm; the nodes are in reverse postorder already.
Table<NodeId, bool> nodesOnCycles(const Cfg &cfg) {
  Table<NodeId, bool> onCycle(cfg.size());
  Table<NodeId, std::optional<NodeId>> component(cfg.size());
  for (NodeId root : cfg.ids()) {
    if (component[root])
      continue;
    component[root] = root;
    for (std::vector<NodeId> pending{root}; !pending.empty();) {
      NodeId node = pending.back();
      pending.pop_back();
      for (NodeId predecessor : cfg[node].predecessors) {
        if (!component[predecessor]) {
          component[predecessor] = root;
          pending.push_back(predecessor);
        }
        if (component[predecessor] == root)
          onCycle[predecessor] = true;
      }
    }
  }
  return onCycle;
}

} // namespace unheap::encode
