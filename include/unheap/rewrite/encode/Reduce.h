#pragma once

#include "unheap/ir/Program.h"

// Leaves a solver less to do. The result has exactly the violations of the original.
namespace unheap::encode {

/// Folds what constants decide, and unrolls the short loops that they end. For the object or the integer level.
void foldConstants(ir::Program &program);

/// Folds an object-level program, and moves the parts of its heap that then have few objects into variables.
void reduceHeap(ir::Program &objects);

/// If the heap is read, turns each outermost `while (nondet())` into a loop that counts down from one arbitrary number.
/// That number can be an argument of the predicates, where the values of all the calls would need an array.
void drawRoundsOnce(ir::Program &objects);

} // namespace unheap::encode
