#include "Leaks.h"

#include <algorithm>

namespace unheap::interp {
namespace {

enum class Holding { AtAnyOffset, WithinBlock };

/// The blocks that some roots lead to. A pointer may lie in pieces, but no piece that matters may be missing.
class Reach {
public:
  Reach(const Memory &memory, Holding holding, const std::vector<Value> &roots)
      : memory_(memory), holding_(holding), bytesSeen_(memory.count() + 1) {
    for (const Value &root : roots)
      if (root.byteCount != 0)
        add(root.block, ((1U << root.byteCount) - 1) << root.firstByte);
      else if (holding == Holding::AtAnyOffset || memory.isWithinBlock(root))
        add(root.block);
    for (BlockId block = 1; block <= memory.count(); ++block)
      if (memory.info(block).isLive && !memory.isLiveHeap(block))
        add(block);
  }

  bool contains(BlockId block) const { return (bytesSeen_[block] & telling_) == telling_; }

  /// `bytes` has a bit for each byte of a pointer to the block.
  void add(BlockId block, unsigned bytes = ~0U) {
    see(block, bytes);
    while (!pending_.empty()) {
      BlockId holder = pending_.back();
      pending_.pop_back();
      if (holding_ == Holding::WithinBlock)
        followWholePointers(holder);
      else
        memory_.forEachPointerByte(holder, [&](const Byte &byte) { see(byte.block, 1U << byte.position); });
    }
  }

private:
  void see(BlockId block, unsigned bytes) {
    bool wasReached = contains(block);
    bytesSeen_[block] |= bytes;
    if (!wasReached && contains(block))
      pending_.push_back(block);
  }

  /// The offset of a pointer that lies in pieces is not known, so it counts.
  void followWholePointers(BlockId holder) {
    std::map<BlockId, unsigned> bytes;
    memory_.forEachPointerByte(holder, [&](const Byte &byte) { ++bytes[byte.block]; });
    for (const StoredPointer &stored : memory_.pointersIn(holder))
      if (!memory_.isWithinBlock(stored.pointer))
        bytes[stored.pointer.block] -= memory_.pointerBytes();
    for (auto [block, count] : bytes)
      if (count > 0)
        see(block, ~0U);
  }

  const Memory &memory_;
  Holding holding_;
  /// The lowest byte of an address may carry a tag, and the top two of eight are zero.
  unsigned telling_ = memory_.pointerBytes() == 8 ? 0b111110 : 0b1110;
  std::vector<unsigned> bytesSeen_;
  std::vector<BlockId> pending_;
};

} // namespace

void LeakTracker::drop(const Loss &loss) {
  if (lastDrops_.size() <= static_cast<std::size_t>(loss.block))
    lastDrops_.resize(loss.block + 1);
  lastDrops_[loss.block] = loss;
  hasNewDrops_ = true;
}

std::optional<Loss> LeakTracker::firstLoss(const Memory &memory, const std::vector<Value> &roots) {
  if (!std::exchange(hasNewDrops_, false))
    return std::nullopt;
  Reach reached(memory, Holding::AtAnyOffset, roots);
  std::vector<Loss> losses;
  for (const Loss &drop : lastDrops_)
    if (memory.isLiveHeap(drop.block) && !reached.contains(drop.block))
      losses.push_back(drop);
  std::ranges::sort(losses, [](const Loss &left, const Loss &right) {
    return left.step != right.step ? left.step > right.step : left.block < right.block;
  });
  std::optional<Loss> first;
  for (const Loss &loss : losses) {
    if (reached.contains(loss.block))
      continue;
    if (!first || loss.step < first->step)
      first = loss;
    reached.add(loss.block);
  }
  return first;
}

BlockId firstStrayBlock(const Memory &memory, const std::vector<Value> &roots) {
  Reach reached(memory, Holding::WithinBlock, roots);
  for (BlockId block = 1; block <= memory.count(); ++block)
    if (memory.isLiveHeap(block) && !reached.contains(block))
      return block;
  return 0;
}

} // namespace unheap::interp
