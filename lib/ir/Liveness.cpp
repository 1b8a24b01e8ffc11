#include "unheap/ir/Liveness.h"

#include "unheap/ir/Walk.h"

namespace unheap::ir {
namespace {

/// The steps that each variable may take, whatever the limits.
constexpr std::size_t shortLife = 256;

struct Occurrences {
  llvm::SmallVector<NodeId, 2> readFirst; ///< Nodes that read the variable before they set it.
  llvm::SmallVector<NodeId, 2> set;
};

Table<VarId, Occurrences> findOccurrences(const Program &program, const Cfg &cfg) {
  Table<VarId, Occurrences> occurrences(program.variables.size());
  for (NodeId node : cfg.ids()) {
    auto isNoted = [&](const auto &nodes) { return !nodes.empty() && nodes.back() == node; };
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
Liveness findLiveness(const Program &program, const Cfg &cfg, LivenessLimits limits) {
  Table<VarId, Occurrences> occurrences = findOccurrences(program, cfg);
  limits.firstNodes.resize(occurrences.size(), Cfg::entry);
  Liveness liveness{.onEntry = decltype(Liveness::onEntry)(cfg.size())};
  Table<NodeId, std::optional<VarId>> lastSet(cfg.size());
  for (VarId id : occurrences.ids()) {
    if (indexOf(limits.firstNodes[id]) >= cfg.size())
      continue;
    for (NodeId node : occurrences[id].set)
      lastSet[node] = id;
    auto &pending = occurrences[id].readFirst;
    for (std::size_t steps = 0; !pending.empty() && (steps <= shortLife || limits.steps > 0); ++steps) {
      limits.steps -= steps > shortLife ? 1 : 0;
      NodeId node = pending.pop_back_val();
      auto &live = liveness.onEntry[node];
      if (node < limits.firstNodes[id] || (!live.empty() && live.back() == id))
        continue;
      live.push_back(id);
      for (NodeId predecessor : cfg[node].predecessors)
        if (lastSet[predecessor] != id)
          pending.push_back(predecessor);
    }
    if (!pending.empty())
      liveness.unfinished.push_back(id);
  }
  return liveness;
}

Table<NodeId, std::vector<VarId>> liveVariables(const Program &program, const Cfg &cfg) {
  Table<NodeId, std::vector<VarId>> lists;
  for (Liveness liveness = findLiveness(program, cfg); auto &live : liveness.onEntry)
    lists.add({live.begin(), live.end()});
  return lists;
}

} // namespace unheap::ir
