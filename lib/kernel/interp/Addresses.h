#pragma once

#include "unheap/kernel/interp/State.h"

#include <map>

namespace unheap::interp {

/// Where blocks lie under an allocator that hands an address out again as soon as it can. An address is known by the
/// first block that had it.
class Addresses {
public:
  /// Blocks are placed in the order of their numbers. `resized` is the block that this one replaces in place, or 0.
  void place(const BlockInfo &info, BlockId resized);
  void vacate(BlockId block, const BlockInfo &info);

  bool areSame(BlockId left, BlockId right) const { return left > 0 && right > 0 && of_[left] == of_[right]; }
  /// Whether a later block has got this one's address.
  bool isTakenOver(BlockId block) const { return block > 0 && occupants_[of_[block]] != block; }

private:
  std::vector<BlockId> of_ = {0};        ///< By block.
  std::vector<BlockId> occupants_ = {0}; ///< By address: the last block that had it.
  std::map<std::pair<ir::Storage, Integer>, std::vector<BlockId>> vacant_;
};

} // namespace unheap::interp
