#pragma once

#include "Memory.h"

namespace unheap::interp {

struct Loss {
  BlockId block = 0;
  std::uint64_t step = 0;
  ir::Location location;
};

/// Finds where a block was lost without tracing the heap at every step, by the Merlin algorithm: a block that is now
/// unreachable was lost when the last pointer to it, or to an unreachable block that leads to it, was dropped.
class LeakTracker {
public:
  void drop(const Loss &loss);

  /// The earliest loss so far. The live blocks off the heap are roots too.
  std::optional<Loss> firstLoss(const Memory &memory, const std::vector<Value> &roots);

private:
  std::vector<Loss> lastDrops_; ///< By block.
  bool hasNewDrops_ = false;
};

/// For the end of a run, when a pointer that has left its block can no longer come back: a live heap block that only
/// such pointers lead to, or 0.
BlockId firstStrayBlock(const Memory &memory, const std::vector<Value> &roots);

} // namespace unheap::interp
