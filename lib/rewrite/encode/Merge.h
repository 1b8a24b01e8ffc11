#pragma once

#include "unheap/rewrite/encode/Code.h"

namespace unheap::encode {

/// Makes every read and write one of a whole object. With `merge`, a stretch of code reads each object once and writes
/// it once, and again only where an alias could look. Uninitialised fields and invalid reads must be spelt out.
/// With `merge`, each `New` is left with the values of its elements only: the others move to a write.
void widenAccesses(Declarations &declarations, bool merge);

/// Moves the first write of a fresh object into its `New`, where the statements between them allow.
void fuseAllocations(ir::Program &program);

} // namespace unheap::encode
