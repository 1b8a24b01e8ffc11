#pragma once

#include "unheap/kernel/separation/Path.h"

#include <llvm/ADT/DenseSet.h>

namespace unheap::separation {

/// The addresses that variables, ghosts and blocks outside the heap lead to. At the end of a run, a pointer must also
/// be near its block.
llvm::DenseSet<Address> heldAddresses(const Path &path, bool isAtEnd = false);

/// Each does nothing unless its property is checked: valid-memtrack, or valid-memcleanup.
void requireNoneLost(const Path &path, bool isAtEnd = false);
void requireAllFreed(Path &path);

} // namespace unheap::separation
