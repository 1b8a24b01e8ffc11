#include "Leaks.h"

#include <algorithm>

namespace unheap::interp {
namespace {

void markReachable(const Memory &memory, std::vector<BlockId> pending, std::vector<bool> &reached) {
  while (!pending.empty()) {
    BlockId block = pending.back();
    pending.pop_back();
    if (reached[block])
      continue;
    reached[block] = true;
    memory.forEachReferent(block, [&](BlockId referent) { pending.push_back(referent); });
  }
}

} // namespace

void LeakTracker::drop(const Loss &loss) {
  if (lastDrops_.size() <= static_cast<std::size_t>(loss.block))
    lastDrops_.resize(loss.block + 1);
  lastDrops_[loss.block] = loss;
  hasNewDrops_ = true;
}

std::optional<Loss> LeakTracker::firstLoss(const Memory &memory, std::vector<BlockId> roots) {
  if (!std::exchange(hasNewDrops_, false))
    return std::nullopt;
  for (BlockId block = 1; block <= memory.count(); ++block)
    if (memory.info(block).isLive && !memory.isLiveHeap(block))
      roots.push_back(block);
  std::vector<bool> reached(memory.count() + 1);
  markReachable(memory, std::move(roots), reached);

  std::vector<Loss> losses;
  for (const Loss &drop : lastDrops_)
    if (memory.isLiveHeap(drop.block) && !reached[drop.block])
      losses.push_back(drop);
  std::ranges::sort(losses, [](const Loss &left, const Loss &right) {
    return left.step != right.step ? left.step > right.step : left.block < right.block;
  });
  std::optional<Loss> first;
  for (const Loss &loss : losses) {
    if (reached[loss.block])
      continue;
    if (!first || loss.step < first->step)
      first = loss;
    markReachable(memory, {loss.block}, reached);
  }
  return first;
}

} // namespace unheap::interp
