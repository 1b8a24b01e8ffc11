#pragma once

#include "Memory.h"

namespace unheap::interp {

// The words for each violation of memory safety.

std::string describeBadAccess(const Memory &memory, const Value &pointer, Integer size, bool isWrite);
std::string describeBadFree(const Memory &memory, const Value &pointer);
/// `fate` is what happens to the block, such as "is lost".
std::string describeLeak(const ir::Program &program, const BlockInfo &block, const std::string &fate);

} // namespace unheap::interp
