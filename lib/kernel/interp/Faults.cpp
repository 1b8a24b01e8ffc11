#include "Faults.h"

namespace unheap::interp {
namespace {

std::string bytesText(Integer count) { return toString(count) + (count == 1 ? " byte" : " bytes"); }

std::string blockText(const BlockInfo &block) {
  const std::string &name = block.allocation->name;
  if (block.allocation->storage == ir::Storage::Heap || name.empty())
    return "a block of " + bytesText(block.size);
  return "'" + name + "', which has " + bytesText(block.size);
}

std::string wildPointerText(const Value &pointer) {
  return (pointer.taint & uninitialisedTaint) != 0 ? "an uninitialised pointer" : "a pointer to no object";
}

std::string faultName(const BlockInfo &block, const Value &pointer, Integer size) {
  if (!block.isLive)
    return block.allocation->storage == ir::Storage::Heap ? "use after free" : "use after the end of a lifetime";
  bool isInside = pointer.number >= 0 && size >= 0 && pointer.number + size <= block.size;
  return isInside ? "write to read-only memory" : "out of bounds";
}

} // namespace

std::string describeBadAccess(const Memory &memory, const Value &pointer, Integer size, bool isWrite) {
  std::string access = (isWrite ? "write of " : "read of ") + bytesText(size);
  if (pointer.block < 0 || (pointer.block == 0 && (pointer.taint & uninitialisedTaint) != 0))
    return access + " through " + wildPointerText(pointer);
  access += " at offset " + toString(pointer.number);
  if (pointer.block == 0)
    return "null dereference: " + access;
  const BlockInfo &block = memory.info(pointer.block);
  return faultName(block, pointer, size) + ": " + access + " of " + blockText(block);
}

std::string describeBadFree(const Memory &memory, const Value &pointer) {
  if (pointer.block <= 0)
    return "free of " + wildPointerText(pointer);
  const BlockInfo &block = memory.info(pointer.block);
  if (block.allocation->storage != ir::Storage::Heap)
    return "free of memory that is not on the heap: " + blockText(block);
  if (pointer.number != 0)
    return "free of a pointer to offset " + toString(pointer.number) + " of " + blockText(block);
  return "double free of " + blockText(block);
}

std::string describeLeak(const ir::Program &program, const BlockInfo &block, const std::string &fate) {
  return "the block of " + bytesText(block.size) + " allocated at " + program.describe(block.allocatedAt) + " " + fate;
}

} // namespace unheap::interp
