#pragma once

#include "unheap/kernel/interp/State.h"

#include <array>
#include <map>

namespace unheap::interp {

struct Byte {
  enum class Kind : std::uint8_t {
    Unset,
    Shared, ///< Copied while unset. `block` then indexes the one byte that all the copies stand for.
    Set,
  };
  BlockId block = 0; ///< Of the pointer that this byte is part of. `bits` then come from the pointer's offset.
  std::uint8_t bits = 0;
  std::uint8_t position : 4 = 0; ///< In that pointer.
  bool negativeOffset : 1 = false;
  Taint taint = 0;
  Kind kind = Kind::Unset;
};

/// The bytes of one block. Only those near a byte that was written take up space.
class Contents {
public:
  /// Gives every byte this value.
  void reset(Byte background);

  const Byte &at(std::uint64_t offset) const { return offset < head_.size() ? head_[offset] : beyondHead(offset); }
  Byte &touch(std::uint64_t offset) { return offset < head_.size() ? head_[offset] : grow(offset); }

  /// Visits, by offset, the bytes that may differ from the background.
  template <typename Visitor> void forEachTouched(Visitor visit) const {
    for (std::uint64_t offset = 0; offset < head_.size(); ++offset)
      visit(offset, head_[offset]);
    for (const auto &[number, page] : pages_)
      for (std::uint64_t offset = 0; offset < pageSize; ++offset)
        visit((number * pageSize) + offset, page[offset]);
  }

private:
  /// The head grows to take in a byte that is this close to it, unless a page is in the way.
  static constexpr std::uint64_t headReach = 1024;
  static constexpr std::uint64_t pageSize = 64;

  const Byte &beyondHead(std::uint64_t offset) const;
  Byte &grow(std::uint64_t offset);

  Byte background_;
  std::vector<Byte> head_;
  std::map<std::uint64_t, std::array<Byte, pageSize>> pages_;
};

/// The blocks of a run. Callers check accesses first.
class Memory {
public:
  explicit Memory(const ir::Program &program) : program_(program) {}

  BlockId allocate(const BlockInfo &info);
  /// Ends a block's life, and forgets its contents.
  void kill(BlockId block, ir::Location location, std::uint64_t step);
  void protect(BlockId block) { entry(block).info.isReadOnly = true; }

  BlockId count() const { return static_cast<BlockId>(blocks_.size()); }
  const BlockInfo &info(BlockId block) const { return entry(block).info; }
  bool isLiveHeap(BlockId block) const {
    return block > 0 && info(block).isLive && info(block).allocation->storage == ir::Storage::Heap;
  }
  unsigned pointerBytes() const { return program_.pointerBytes(); }
  /// Whether a pointer to a block above 0 is near enough to hold it at the end of a run.
  bool isWithinBlock(const Value &pointer) const {
    return pointer.number >= -ir::holdingMargin && pointer.number <= info(pointer.block).size;
  }
  bool permits(const Value &pointer, Integer size, bool isWrite) const {
    if (pointer.block <= 0)
      return false;
    const BlockInfo &block = info(pointer.block);
    return block.isLive && pointer.number >= 0 && size >= 0 && pointer.number + size <= block.size &&
           !(isWrite && block.isReadOnly);
  }

  /// Nothing when one of the bytes is unset.
  std::optional<Value> load(const Value &pointer, ir::Type type) const;
  /// Whether the first byte that is unset comes from outside the program.
  bool isUnsetInput(const Value &pointer, ir::Type type) const;
  /// Gives the unset bytes among those of a `load` the corresponding bytes of `value`.
  void settle(const Value &pointer, ir::Type type, const Value &value);
  void store(const Value &pointer, ir::Type type, const Value &value);
  void copy(const Value &destination, const Value &source, std::uint64_t size);
  void fill(const Value &destination, const Value &byte, std::uint64_t size);

  /// Visits the blocks above 0 that some byte in the range is part of a pointer to.
  void forEachReferent(const Value &start, std::uint64_t size, llvm::function_ref<void(BlockId)> visit) const;
  void forEachPointerByte(BlockId block, llvm::function_ref<void(const Byte &)> visit) const;
  std::vector<StoredPointer> pointersIn(BlockId block) const;

private:
  struct Entry {
    BlockInfo info;
    Contents contents;
  };
  Entry &entry(BlockId block) { return blocks_[block - 1]; }
  const Entry &entry(BlockId block) const { return blocks_[block - 1]; }
  std::optional<std::int32_t> offsetOfPointerAround(const Value &place, const Byte &byte) const;
  const Byte &resolve(const Byte &byte) const { return byte.kind == Byte::Kind::Shared ? shared_[byte.block] : byte; }

  const ir::Program &program_;
  std::vector<Entry> blocks_;
  std::vector<Byte> shared_;
};

} // namespace unheap::interp
