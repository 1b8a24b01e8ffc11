#include "Flow.h"

#include "unheap/ir/Walk.h"

#include <algorithm>

namespace unheap::chc {

using namespace ir;

namespace {

/// A small branch holds one encoded access, with the upkeep of a large cache.
constexpr std::size_t smallBranchWeight = 300;
constexpr std::size_t premiseWeight = 100;

/// Returns the weight of the block, and collects the statements of the branches that are light enough.
std::size_t findSmallBranches(const Block &block, llvm::DenseSet<const Stmt *> &inside) {
  std::size_t total = 0;
  for (const Stmt &statement : block) {
    total += statement.is<AssumePredicate>() ? premiseWeight : 1;
    if (const auto *loop = statement.as<Loop>())
      total += smallBranchWeight + findSmallBranches(loop->body, inside);
    const auto *branch = statement.as<If>();
    if (branch == nullptr)
      continue;
    std::size_t weight = findSmallBranches(branch->whenTrue, inside) + findSmallBranches(branch->whenFalse, inside);
    total += weight;
    if (weight < smallBranchWeight)
      for (const Block *side : {&branch->whenTrue, &branch->whenFalse})
        forEachStatement(*side, [&](const Stmt &nested) { inside.insert(&nested); });
  }
  return total;
}

} // namespace

Flow::Flow(const Program &program) : program_(program), cfg_(program.body()), ends_(cfg_.size()) {
  findLoops();
  liveness_ = findLiveness(program, cfg_, {.firstNodes = firstMentions()});
  findSmallBranches(program.body(), insideSmallBranch_);
}

void Flow::findLoops() {
  for (std::size_t index = cfg_.size(); index-- > 0;) {
    auto head = static_cast<NodeId>(index);
    NodeId end = head;
    for (NodeId predecessor : cfg_[head].predecessors)
      end = std::max(end, predecessor);
    for (NodeId inner = following(head); inner <= end; inner = following(ends_[inner]))
      end = std::max(end, ends_[inner]);
    ends_[head] = end;
  }
}

/// The first node that names each variable, or the head of the outermost loop around that node. Each region's counter
/// is live from the start, and carrying them all through the program would take quadratic time.
Table<VarId, NodeId> Flow::firstMentions() const {
  Table<VarId, NodeId> mentions(program_.variables.size(), static_cast<NodeId>(cfg_.size()));
  for (NodeId first = Cfg::entry; indexOf(first) < cfg_.size(); first = following(ends_[first])) {
    auto touch = [&](VarId id) { mentions[id] = std::min(mentions[id], first); };
    for (NodeId node = first; node <= ends_[first]; node = following(node)) {
      for (const Stmt *statement : cfg_[node].statements) {
        forEachUse(program_, *statement, touch);
        forEachDefinition(program_, *statement, touch);
      }
      if (cfg_[node].branch != nullptr)
        forEachVariable(cfg_[node].condition(), touch);
    }
  }
  return mentions;
}

std::set<VarId> Flow::changedInLoop(NodeId head) const {
  std::set<VarId> changed;
  for (NodeId node = head; node <= ends_[head]; node = following(node))
    for (const Stmt *statement : cfg_[node].statements)
      forEachDefinition(program_, *statement, [&](VarId id) { changed.insert(id); });
  return changed;
}

std::vector<std::vector<VarId>> Flow::deathsIn(NodeId node) const {
  const CfgNode &block = cfg_[node];
  // What the rest of the node says of a variable overrides what its successors say.
  llvm::DenseMap<std::size_t, bool> isReadNext;
  auto markRead = [&](VarId id) { isReadNext[indexOf(id)] = true; };
  auto isLive = [&](VarId id) {
    if (auto known = isReadNext.find(indexOf(id)); known != isReadNext.end())
      return known->second;
    return std::ranges::any_of(block.successors,
                               [&](NodeId next) { return std::ranges::binary_search(liveAt(next), id); });
  };
  if (block.branch != nullptr)
    forEachVariable(block.condition(), markRead);

  std::vector<std::vector<VarId>> deaths(block.statements.size());
  for (std::size_t index = deaths.size(); index-- > 0;) {
    const Stmt &statement = *block.statements[index];
    auto noteIfDead = [&](VarId id) {
      if (!isLive(id))
        deaths[index].push_back(id);
    };
    forEachUse(program_, statement, noteIfDead);
    forEachDefinition(program_, statement, noteIfDead);
    forEachDefinition(program_, statement, [&](VarId id) { isReadNext[indexOf(id)] = false; });
    forEachUse(program_, statement, markRead);
  }
  return deaths;
}

} // namespace unheap::chc
