#include "Addresses.h"

namespace unheap::interp {

void Addresses::place(const BlockInfo &info, BlockId resized) {
  auto block = static_cast<BlockId>(of_.size());
  ir::Storage storage = info.allocation->storage;
  BlockId address = block;
  if (resized > 0) {
    address = of_[resized];
  } else if (auto gaps = vacant_.lower_bound({storage, info.size});
             gaps != vacant_.end() && gaps->first.first == storage) {
    address = gaps->second.back();
    gaps->second.pop_back();
    if (gaps->second.empty())
      vacant_.erase(gaps);
  }
  of_.push_back(address);
  occupants_.push_back(0);
  occupants_[address] = block;
}

void Addresses::vacate(BlockId block, const BlockInfo &info) {
  if (!isTakenOver(block))
    vacant_[{info.allocation->storage, info.size}].push_back(of_[block]);
}

} // namespace unheap::interp
