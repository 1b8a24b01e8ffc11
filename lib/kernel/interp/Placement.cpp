#include "Placement.h"

#include "unheap/ir/Addresses.h"

namespace unheap::interp {
namespace {

/// Between usual addresses, so that an overrun meets no neighbour.
constexpr Integer redZone = 64;

} // namespace

// As on Linux, a usual address does not fit half a pointer.
Placement::Placement(const Memory &memory)
    : memory_(memory), next_(memory.pointerBytes() == 8 ? 0x5555'5556'0010 : 0x5656'0010) {}

std::optional<Integer> Placement::addressOf(BlockId block) const {
  const auto found = addresses_.find(block);
  return found != addresses_.end() ? std::optional(found->second) : std::nullopt;
}

bool Placement::tryAt(BlockId block, Integer address, Integer alignment) {
  const Integer end = address + std::max(sizeOf(block), Integer{1});
  if (address < ir::lowestAddress || address % alignment != 0 ||
      end >= powerOfTwo(ir::addressBits(8 * memory_.pointerBytes())))
    return false;
  auto first = occupants_.upper_bound(address);
  if (first != occupants_.begin() &&
      std::prev(first)->first + std::max(sizeOf(std::prev(first)->second), Integer{1}) > address)
    --first;
  const auto last = occupants_.lower_bound(end);
  auto hasMadeRoom = [&](const auto &occupant) {
    return block > 0 && occupant.second > 0 && !memory_.info(occupant.second).isLive &&
           memory_.info(occupant.second).endedStep < memory_.info(block).allocatedStep;
  };
  if (!std::all_of(first, last, hasMadeRoom))
    return false;
  occupants_.emplace_hint(occupants_.erase(first, last), address, block);
  addresses_[block] = address;
  return true;
}

std::optional<Integer> Placement::place(BlockId block, Integer wanted) {
  const Integer alignment = block > 0 ? memory_.info(block).alignment : 1, usual = std::max(alignment, Integer{16});
  if (tryAt(block, wanted, alignment))
    return wanted;
  for (std::size_t tries = 0; tries <= occupants_.size(); ++tries) {
    const Integer address = (next_ + usual - 1) / usual * usual;
    next_ = address + sizeOf(block) + redZone;
    if (tryAt(block, address, alignment))
      return address;
  }
  return std::nullopt;
}

Value Placement::resolve(const Value &pointer) const {
  const Integer address = ir::Type::machine(8 * memory_.pointerBytes(), false).wrap(pointer.number);
  auto next = pointer.block == 0 ? occupants_.upper_bound(address) : occupants_.begin();
  if (next == occupants_.begin())
    return pointer;
  const auto [start, block] = *--next;
  if (block < 0 || address > start + sizeOf(block))
    return pointer;
  return {.number = address - start, .block = block, .taint = pointer.taint};
}

} // namespace unheap::interp
