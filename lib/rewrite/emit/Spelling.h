#pragma once

#include "unheap/rewrite/emit/Emit.h"

namespace unheap::emit {

/// SeaHorn's optimiser takes its integers to have 64 bits, and would fold a comparison with the ends of that range.
inline constexpr Integer largestSeaHornConstant = powerOfTwo(62);

/// Leaves only the operations that mean the same in the target as on mathematical integers: sums, products,
/// comparisons, and divisions that the target gets right. Conditions stay out of variables and arguments, and every
/// arbitrary value is followed by its range.
void spellOutArithmetic(ir::Program &program, Target target);

} // namespace unheap::emit
