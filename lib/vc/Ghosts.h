#pragma once

#include "unheap/ir/Program.h"

namespace unheap::vc {

/// Adds variables and fields that record history for invariants to speak of. The program never reads them.
///  - `COUNTER_before_loopN` and `COUNTER_after_loopN`, around a loop that allocates: they separate its objects from
///  others.
///  - `rounds_loopN`, which counts the loop's rounds, and `NAME_before_loopN` for each variable that the loop changes.
///  - `site`, in a region with several allocations: the number of the one that made the object.
void addGhosts(ir::Program &program);

} // namespace unheap::vc
