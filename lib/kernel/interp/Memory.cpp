#include "Memory.h"

namespace unheap::interp {
namespace {

/// Where a pointer points once a number has overwritten some of its bytes: for some address of its block, to no object.
/// Zeros do not count, since the ends of real addresses often are zero.
constexpr BlockId corruptedBlock = -INT32_MAX;

Byte byteOf(const Value &value, ir::Type type, unsigned index) {
  Byte byte;
  byte.kind = Byte::Kind::Set;
  byte.bits = static_cast<std::uint8_t>(value.number >> (8 * index));
  byte.taint = value.taint;
  byte.block = value.block;
  byte.position = value.firstByte + index;
  byte.negativeOffset = type.isPointer() ? value.number < 0 : value.negativeOffset;
  // An integer that was widened has more bytes than it took from its pointer.
  if (!type.isPointer() && value.block != 0 && index >= value.byteCount) {
    byte.block = 0;
    byte.taint |= unmodelledTaint;
  }
  return byte;
}

bool refersToBlock(const Byte &byte) { return byte.kind == Byte::Kind::Set && byte.block > 0; }

} // namespace

void Contents::reset(Byte background) {
  background_ = background;
  head_ = std::vector<Byte>();
  pages_.clear();
}

const Byte &Contents::beyondHead(std::uint64_t offset) const {
  auto page = pages_.find(offset / pageSize);
  return page == pages_.end() ? background_ : page->second[offset % pageSize];
}

Byte &Contents::grow(std::uint64_t offset) {
  if (offset < head_.size() + headReach && (pages_.empty() || offset / pageSize < pages_.begin()->first)) {
    head_.resize((offset | 15U) + 1, background_);
    return head_[offset];
  }
  auto [page, isNew] = pages_.try_emplace(offset / pageSize);
  if (isNew)
    page->second.fill(background_);
  return page->second[offset % pageSize];
}

BlockId Memory::allocate(const BlockInfo &info) {
  blocks_.push_back({info, {}});
  if (info.allocation->zeroed)
    blocks_.back().contents.reset({.kind = Byte::Kind::Set});
  else if (info.allocation->holdsInput)
    blocks_.back().contents.reset({.taint = inputTaint});
  return count();
}

void Memory::kill(BlockId block, ir::Location location, std::uint64_t step) {
  Entry &dead = entry(block);
  dead.info.isLive = false;
  dead.info.endedAt = location;
  dead.info.endedStep = step;
  dead.contents.reset({});
}

std::optional<Value> Memory::load(const Value &pointer, ir::Type type) const {
  const Contents &contents = entry(pointer.block).contents;
  auto offset = static_cast<std::uint64_t>(pointer.number);
  unsigned size = program_.bytesOf(type);
  const Byte &first = resolve(contents.at(offset));
  Value value;
  bool isOnePiece = true;
  bool hasNumberInIt = false;
  for (unsigned index = 0; index < size; ++index) {
    const Byte &byte = resolve(contents.at(offset + index));
    if (byte.kind == Byte::Kind::Unset)
      return std::nullopt;
    value.number |= Integer{byte.bits} << (8 * index);
    value.taint |= byte.taint;
    hasNumberInIt |= byte.block == 0 && byte.bits != 0;
    isOnePiece &= byte.block == first.block && (byte.block == 0 || byte.position == first.position + index);
  }
  if (!isOnePiece && type.isPointer() && hasNumberInIt)
    return Value{.block = corruptedBlock, .taint = value.taint};
  if (!isOnePiece)
    value.taint |= unmodelledTaint;
  else
    value.block = first.block;

  if (type.isPointer()) {
    if (value.block == 0)
      value.number = ir::Type::machine(8 * size, true).wrap(value.number);
    else if (first.negativeOffset)
      value.number -= powerOfTwo(8 * size);
    return value;
  }
  value.number = type.wrap(value.number);
  if (value.block != 0) {
    value.firstByte = first.position;
    value.byteCount = size;
    value.negativeOffset = first.negativeOffset;
    value.isUnsigned = !type.isSigned;
    value.pointerOffset = offsetOfPointerAround(pointer, first);
  }
  return value;
}

std::optional<std::int32_t> Memory::offsetOfPointerAround(const Value &place, const Byte &byte) const {
  const Value start{.number = place.number - byte.position, .block = place.block};
  const std::optional<Value> whole =
      permits(start, pointerBytes(), false) ? load(start, ir::Type::pointer()) : std::nullopt;
  if (!whole || whole->block != byte.block || whole->number != static_cast<std::int32_t>(whole->number))
    return std::nullopt;
  return static_cast<std::int32_t>(whole->number);
}

bool Memory::isUnsetInput(const Value &pointer, ir::Type type) const {
  for (unsigned index = 0; index < program_.bytesOf(type); ++index)
    if (const Byte &byte =
            resolve(entry(pointer.block).contents.at(static_cast<std::uint64_t>(pointer.number) + index));
        byte.kind == Byte::Kind::Unset)
      return byte.taint == inputTaint;
  return false;
}

void Memory::settle(const Value &pointer, ir::Type type, const Value &value) {
  Contents &contents = entry(pointer.block).contents;
  for (unsigned index = 0; index < program_.bytesOf(type); ++index) {
    Byte &own = contents.touch(static_cast<std::uint64_t>(pointer.number) + index);
    Byte &byte = own.kind == Byte::Kind::Shared ? shared_[own.block] : own;
    if (byte.kind == Byte::Kind::Unset)
      byte = byteOf(value, type, index);
  }
}

void Memory::store(const Value &pointer, ir::Type type, const Value &value) {
  Contents &contents = entry(pointer.block).contents;
  for (unsigned index = 0, size = program_.bytesOf(type); index < size; ++index)
    contents.touch(static_cast<std::uint64_t>(pointer.number) + index) = byteOf(value, type, index);
}

void Memory::copy(const Value &destination, const Value &source, std::uint64_t size) {
  Contents &to = entry(destination.block).contents;
  Contents &from = entry(source.block).contents;
  bool backwards = destination.number > source.number;
  for (std::uint64_t count = 0; count < size; ++count) {
    std::uint64_t index = backwards ? size - 1 - count : count;
    std::uint64_t sourceOffset = static_cast<std::uint64_t>(source.number) + index;
    Byte byte = from.at(sourceOffset);
    if (byte.kind == Byte::Kind::Unset) {
      shared_.push_back(byte);
      byte = {.block = static_cast<BlockId>(shared_.size() - 1), .kind = Byte::Kind::Shared};
      from.touch(sourceOffset) = byte;
    }
    to.touch(static_cast<std::uint64_t>(destination.number) + index) = byte;
  }
}

void Memory::fill(const Value &destination, const Value &byte, std::uint64_t size) {
  Entry &block = entry(destination.block);
  Byte filler{.bits = static_cast<std::uint8_t>(byte.number), .taint = byte.taint, .kind = Byte::Kind::Set};
  if (size == block.info.size)
    return block.contents.reset(filler);
  for (std::uint64_t index = 0; index < size; ++index)
    block.contents.touch(static_cast<std::uint64_t>(destination.number) + index) = filler;
}

void Memory::forEachReferent(const Value &start, std::uint64_t size, llvm::function_ref<void(BlockId)> visit) const {
  if (size == info(start.block).size)
    return forEachPointerByte(start.block, [&](const Byte &byte) { visit(byte.block); });
  const Contents &contents = entry(start.block).contents;
  for (std::uint64_t index = 0; index < size; ++index)
    if (const Byte &byte = contents.at(static_cast<std::uint64_t>(start.number) + index); refersToBlock(byte))
      visit(byte.block);
}

void Memory::forEachPointerByte(BlockId block, llvm::function_ref<void(const Byte &)> visit) const {
  entry(block).contents.forEachTouched([&](std::uint64_t, const Byte &byte) {
    if (refersToBlock(byte))
      visit(byte);
  });
}

std::vector<StoredPointer> Memory::pointersIn(BlockId block) const {
  std::vector<StoredPointer> pointers;
  entry(block).contents.forEachTouched([&](std::uint64_t offset, const Byte &byte) {
    if (!refersToBlock(byte) || byte.position != 0)
      return;
    if (auto pointer = load({.number = offset, .block = block}, ir::Type::pointer()); pointer && pointer->block > 0)
      pointers.push_back({offset, *pointer});
  });
  return pointers;
}

} // namespace unheap::interp
