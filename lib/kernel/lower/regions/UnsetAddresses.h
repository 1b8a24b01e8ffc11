#pragma once

#include "Build.h"

namespace unheap::lower {

/// Whether an object-level program may compare an address field that was never written with another address. That is
/// where it matters that such a field points to no object: an access through it is invalid in any case.
bool mayCompareUnsetAddress(const Program &program);

} // namespace unheap::lower
