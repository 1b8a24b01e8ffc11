#include "Liveness.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>

namespace unheap::lower {
namespace {

using VariableList = llvm::SmallVector<VarId, 6>;

/// Walks back from the reads of one variable at a time. Unlike `ir::liveVariables` it stays linear: once a program has
/// used up its share of work, a variable with a long life counts as live everywhere.
class LivenessSolver {
public:
  LivenessSolver(const Program &program, const Cfg &cfg)
      : onEntry(cfg.size()), cfg_(cfg), occurrences_(program.variables.size()), lastSet_(cfg.size()),
        work_(allowanceFor(program) + 16 * cfg.size()) {
    for (NodeId node : cfg.ids())
      findOccurrences(program, node);
    for (const Region &region : program.regions) {
      occurrences_[region.counter].readFirst.clear();
      everywhere.push_back(region.counter);
    }
    for (VarId id : occurrences_.ids())
      if (!spread(id))
        everywhere.push_back(id);
  }

  Table<NodeId, VariableList> onEntry;
  std::vector<VarId> everywhere;

private:
  struct Occurrences {
    llvm::SmallVector<NodeId, 2> readFirst; ///< Nodes that read the variable before they set it.
    llvm::SmallVector<NodeId, 2> set;
  };
  static constexpr std::size_t shortLife = 256;

  /// At the integer level liveness only tidies, and the counter of every former region has a long life.
  static std::size_t allowanceFor(const Program &program) {
    return program.level == Level::Integers ? 100'000 : 1'000'000;
  }

  void findOccurrences(const Program &program, NodeId node) {
    auto isNoted = [&](const auto &nodes) { return !nodes.empty() && nodes.back() == node; };
    auto noteRead = [&](VarId id) {
      if (!isNoted(occurrences_[id].set) && !isNoted(occurrences_[id].readFirst))
        occurrences_[id].readFirst.push_back(node);
    };
    for (const Stmt *statement : cfg_[node].statements) {
      forEachUse(program, *statement, noteRead);
      forEachTarget(*statement, [&](VarId id) { occurrences_[id].set.push_back(node); });
    }
    if (cfg_[node].branch != nullptr)
      forEachVariable(cfg_[node].condition(), noteRead);
  }

  bool spread(VarId id) {
    for (NodeId node : occurrences_[id].set)
      lastSet_[node] = id;
    auto &pending = occurrences_[id].readFirst;
    for (std::size_t steps = 0; !pending.empty(); ++steps) {
      if (steps > shortLife && work_ == 0)
        return false;
      work_ -= steps > shortLife ? 1 : 0;
      NodeId node = pending.pop_back_val();
      if (!onEntry[node].empty() && onEntry[node].back() == id)
        continue;
      onEntry[node].push_back(id);
      for (NodeId predecessor : cfg_[node].predecessors)
        if (lastSet_[predecessor] != id)
          pending.push_back(predecessor);
    }
    return true;
  }

  const Cfg &cfg_;
  Table<VarId, Occurrences> occurrences_;
  Table<NodeId, std::optional<VarId>> lastSet_;
  std::size_t work_;
};

} // namespace

std::vector<VarId> LiveSet::members() const {
  std::vector<VarId> result;
  appendTo(result);
  sortUnique(result);
  return result;
}

std::vector<VarId> forEachWithLiveness(const Program &program, const Cfg &cfg,
                                       llvm::function_ref<void(const Stmt &, const LiveSet &)> visit) {
  LivenessSolver solver(program, cfg);
  LiveSet live(program.variables.size());
  for (VarId id : solver.everywhere)
    live.pin(id);
  auto insert = [&](VarId id) { live.insert(id); };
  for (std::size_t index = cfg.size(); index-- > 0;) {
    auto id = static_cast<NodeId>(index);
    const CfgNode &node = cfg[id];
    live.clear();
    for (NodeId successor : node.successors)
      std::ranges::for_each(solver.onEntry[successor], insert);
    if (node.branch != nullptr)
      forEachVariable(node.condition(), insert);
    for (const Stmt *statement : llvm::reverse(node.statements)) {
      visit(*statement, live);
      forEachTarget(*statement, [&](VarId target) { live.erase(target); });
      forEachUse(program, *statement, insert);
    }
    // Reads that the visitor dropped no longer count for the nodes before.
    solver.onEntry[id].clear();
    live.appendTo(solver.onEntry[id]);
  }
  std::vector<VarId> atStart = live.members();
  atStart.insert(atStart.end(), solver.everywhere.begin(), solver.everywhere.end());
  return atStart;
}

} // namespace unheap::lower
