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
  std::optional<Loss> firstLoss(const Memory &memory, std::vector<BlockId> roots);

private:
  std::vector<Loss> lastDrops_; ///< By block.
  bool hasNewDrops_ = false;
};

} // namespace unheap::interp
