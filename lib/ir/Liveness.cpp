#include "unheap/ir/Liveness.h"

#include "unheap/ir/Walk.h"

namespace unheap::ir {
namespace {

struct Occurrences {
  std::vector<NodeId> readFirst; ///< Nodes that read the variable before they set it.
  std::vector<NodeId> set;
};

Table<VarId, Occurrences> findOccurrences(const Program &program, const Cfg &cfg) {
  Table<VarId, Occurrences> occurrences(program.variables.size());
  for (NodeId node : cfg.ids()) {
    auto isNoted = [&](const std::vector<NodeId> &nodes) { return !nodes.empty() && nodes.back() == node; };
    auto noteUse = [&](VarId id) {
      if (!isNoted(occurrences[id].set) && !isNoted(occurrences[id].readFirst))
        occurrences[id].readFirst.push_back(node);
    };
    for (const Stmt *statement : cfg[node].statements) {
      forEachUse(program, *statement, noteUse);
      forEachDefinition(program, *statement, [&](VarId id) { occurrences[id].set.push_back(node); });
    }
    if (cfg[node].branch != nullptr)
      forEachVariable(cfg[node].condition(), noteUse);
  }
  return occurrences;
}

} // namespace

// Walks back from the reads of one variable at a time, so that the work is proportional to the size of the answer.
Table<NodeId, std::vector<VarId>> liveVariablesFrom(const Program &program, const Cfg &cfg,
                                                    const Table<VarId, NodeId> &firstNodes) {
  Table<VarId, Occurrences> occurrences = findOccurrences(program, cfg);
  Table<NodeId, std::vector<VarId>> live(cfg.size());
  Table<NodeId, std::optional<VarId>> lastSet(cfg.size());
  for (VarId id : occurrences.ids()) {
    for (NodeId node : occurrences[id].set)
      lastSet[node] = id;
    std::vector<NodeId> &pending = occurrences[id].readFirst;
    while (!pending.empty()) {
      NodeId node = pending.back();
      pending.pop_back();
      if (node < firstNodes[id] || (!live[node].empty() && live[node].back() == id))
        continue;
      live[node].push_back(id);
      for (NodeId predecessor : cfg[node].predecessors)
        if (lastSet[predecessor] != id)
          pending.push_back(predecessor);
    }
  }
  return live;
}

Table<NodeId, std::vector<VarId>> liveVariables(const Program &program, const Cfg &cfg) {
  return liveVariablesFrom(program, cfg, Table<VarId, NodeId>(program.variables.size(), Cfg::entry));
}

} // namespace unheap::ir
