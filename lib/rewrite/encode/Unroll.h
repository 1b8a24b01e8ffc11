#pragma once

#include "unheap/ir/Program.h"

namespace unheap::encode {

/// Runs a program, at the object or integer level, as far as constants decide it. That folds values and branches, and
/// unrolls each loop that ends within `mostRounds`. The result has the same runs, and is untidy.
void unrollLoops(ir::Program &program, unsigned mostRounds);

} // namespace unheap::encode
