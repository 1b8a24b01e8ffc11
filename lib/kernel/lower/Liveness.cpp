#include "Liveness.h"

#include "unheap/ir/Liveness.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::lower {
namespace {

/// Liveness in linear time: the regions' counters are left unfinished, as is a variable with a long life once the
/// program has used up its share of work.
Liveness roughLiveness(const Program &program, const Cfg &cfg) {
  // At the integer level liveness only tidies, and the counter of every former region has a long life.
  std::size_t allowance = program.level == Level::Integers ? 100'000 : 1'000'000;
  LivenessLimits limits{Table<VarId, NodeId>(program.variables.size()), allowance + 16 * cfg.size()};
  std::vector<VarId> counters;
  for (const Region &region : program.regions)
    limits.firstNodes[counters.emplace_back(region.counter)] = static_cast<NodeId>(cfg.size());
  Liveness liveness = findLiveness(program, cfg, std::move(limits));
  liveness.unfinished.insert(liveness.unfinished.begin(), counters.begin(), counters.end());
  return liveness;
}

} // namespace

std::vector<VarId> LiveSet::members() const {
  std::vector<VarId> result;
  appendTo(result);
  sortUnique(result);
  return result;
}

std::vector<VarId> forEachWithLiveness(const Program &program, const Cfg &cfg,
                                       llvm::function_ref<void(const Stmt &, const LiveSet &)> visit) {
  Liveness liveness = roughLiveness(program, cfg);
  LiveSet live(program.variables.size());
  for (VarId id : liveness.unfinished)
    live.pin(id);
  auto insert = [&](VarId id) { live.insert(id); };
  for (std::size_t index = cfg.size(); index-- > 0;) {
    auto id = static_cast<NodeId>(index);
    const CfgNode &node = cfg[id];
    live.clear();
    for (NodeId successor : node.successors)
      std::ranges::for_each(liveness.onEntry[successor], insert);
    if (node.branch != nullptr)
      forEachVariable(node.condition(), insert);
    for (const Stmt *statement : llvm::reverse(node.statements)) {
      visit(*statement, live);
      forEachTarget(*statement, [&](VarId target) { live.erase(target); });
      forEachUse(program, *statement, insert);
    }
    // Reads that the visitor dropped no longer count for the nodes before.
    liveness.onEntry[id].clear();
    live.appendTo(liveness.onEntry[id]);
  }
  std::vector<VarId> atStart = live.members();
  atStart.insert(atStart.end(), liveness.unfinished.begin(), liveness.unfinished.end());
  return atStart;
}

} // namespace unheap::lower
