#pragma once

#include "Translate.h"

// The two properties about leaks, as statements of an object-level program.
namespace unheap::lower {

/// Puts an `AssertTracked` on every cycle and before every end of a run. Its roots are the holders that may be set
/// there.
void assertTracked(Program &program, const std::vector<VarId> &holders);

/// Asserts, where the program stops, that an arbitrary object of each of these regions is no live heap block.
void assertCleanedUp(Program &program, const std::vector<RegionId> &heapRegions);

} // namespace unheap::lower
