#pragma once

#include "unheap/support/Integer.h"

namespace unheap::ir {

/// No object lies in the first page.
inline constexpr Integer lowestAddress = 4096;

/// Every address of an object has at most this many bits, so programs may keep tags in the others.
constexpr unsigned addressBits(unsigned pointerBits) { return pointerBits == 64 ? 48 : pointerBits; }

} // namespace unheap::ir
