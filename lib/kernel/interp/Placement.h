#pragma once

#include "Memory.h"

namespace unheap::interp {

/// The numeric addresses of the blocks and functions whose addresses a run has looked at.
class Placement {
public:
  explicit Placement(const Memory &memory);

  bool isEmpty() const { return addresses_.empty(); }
  const std::map<BlockId, Integer> &addresses() const { return addresses_; }
  std::optional<Integer> addressOf(BlockId block) const;
  /// Gives the block the wanted address if it can have that, and else the next free one. Nothing if there is no room.
  std::optional<Integer> place(BlockId block, Integer wanted);
  /// A pointer into the block that holds the address, or just past it, if the pointer is only such a number.
  Value resolve(const Value &pointer) const;

private:
  Integer sizeOf(BlockId block) const { return block > 0 ? memory_.info(block).size : 1; }
  bool tryAt(BlockId block, Integer address, Integer alignment);

  const Memory &memory_;
  std::map<BlockId, Integer> addresses_;
  std::map<Integer, BlockId> occupants_;
  Integer next_;
};

} // namespace unheap::interp
