#pragma once

#include "unheap/kernel/lower/Lower.h"

// The passes that make a lowered program small and plain, as the encodings need it. The kernel runs none of them.
namespace unheap::optimise {

/// As `lower::lowerToObjects`, but with variables in place of blocks where that is possible, and without the variables,
/// fields and inputs that no assertion depends on. No function may be summarised.
ir::Program lowerAndOptimise(ir::Program program, const lower::LoweringOptions &options);

/// Propagates constants and copies, drops dead code and tidies control flow, at the object or integer level.
void simplify(ir::Program &program);

/// Simplifies a memory-level program of one function.
void simplifyMemory(ir::Program &program, ir::PropertySet properties);

/// Turns stack and static blocks into variables, where their addresses stay in variables and all offsets are constant.
void promoteBlocks(ir::Program &program, ir::PropertySet properties);

} // namespace unheap::optimise
