#pragma once

#include "unheap/rewrite/encode/Code.h"

namespace unheap::encode {

/// Keeps in variables the objects of each region that allocates outside loops only, and at most `mostObjects` times.
/// The elements of arrays stay on the heap. Returns whether there was such a region.
bool keepBoundedRegionsInVariables(Declarations &declarations, std::size_t mostObjects);

} // namespace unheap::encode
