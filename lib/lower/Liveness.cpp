#include "Liveness.h"

namespace unheap::lower {

void LiveSet::appendTo(std::vector<VarId> &result) const {
  std::ranges::copy_if(inserted_, std::back_inserter(result), [&](VarId id) { return contains(id); });
}

std::vector<VarId> LiveSet::members() const {
  std::vector<VarId> result;
  appendTo(result);
  sortUnique(result);
  return result;
}

std::vector<VarId> forEachWithLiveness(const Program &program, const Block &body,
                                       llvm::function_ref<void(const Stmt &, const LiveSet &)> visit) {
  Cfg cfg(body);
  Table<NodeId, std::vector<VarId>> onEntry = liveVariables(program, cfg);
  LiveSet live(program.variables.size());
  auto insert = [&](VarId id) { live.insert(id); };
  for (std::size_t index = cfg.size(); index-- > 0;) {
    auto id = static_cast<NodeId>(index);
    const CfgNode &node = cfg[id];
    live.clear();
    for (NodeId successor : node.successors)
      std::ranges::for_each(onEntry[successor], insert);
    if (node.branch != nullptr)
      forEachVariable(node.condition(), insert);
    for (auto statement = node.statements.rbegin(); statement != node.statements.rend(); ++statement) {
      visit(**statement, live);
      forEachDefinition(program, **statement, [&](VarId target) { live.erase(target); });
      forEachUse(program, **statement, insert);
    }
    // Reads that the visitor dropped no longer count for the nodes before.
    onEntry[id].clear();
    live.appendTo(onEntry[id]);
  }
  sortUnique(onEntry[Cfg::entry]);
  return std::move(onEntry[Cfg::entry]);
}

} // namespace unheap::lower
