#pragma once

#include "PointsTo.h"
#include "unheap/kernel/lower/Lower.h"

namespace unheap::lower {

/// What later steps need to know about the memory-level program.
struct Translation {
  std::vector<VarId> holders;           ///< The program's pointer variables that may point into the heap.
  std::vector<RegionId> heapRegions;    ///< The regions with blocks from `malloc`.
  std::vector<VarId> arbitraryPointers; ///< The targets of the `Havoc`s that stand for pointers.
};

/// Appends a `Havoc` that stands for one of a pointer, and returns the address, which is of no object.
Expr arbitraryAddress(Program &program, Translation &translation, Havoc havoc, Block &out, Location location);

/// Records that an access or a `free` goes unchecked.
inline void assumeValid(Program &program, const LoweringOptions &options) {
  if (options.properties.contains(Property::ValidDeref))
    program.addAssumption("no invalid free");
  else
    program.assumeMemorySafety();
}

/// Takes a program of one function, without `Copy` and `Fill`, to the object level. Checks of accesses and of `free`
/// become assertions, or assumptions of the program where their property is not checked.
Translation translateToObjects(Program &program, const PointsTo &pointsTo, const LoweringOptions &options);

} // namespace unheap::lower
