#pragma once

#include "regions/Translate.h"

// The stages of `lowerToObjects`. The optimiser runs the same ones, with its own passes between them.
namespace unheap::lower {

/// Leaves one function at the memory level. Returns the options without the properties that cannot fail.
LoweringOptions flatten(Program &program, const LoweringOptions &requested);

/// Takes a program without `Copy` and `Fill` to the object level, with assertions of the checked properties alone.
Translation translateWithChecks(Program &program, const PointsTo &pointsTo, const LoweringOptions &options);

/// Records what the program assumes about pointers, and settles its declarations and names.
void finishLowering(Program &program, const Translation &translation);

} // namespace unheap::lower
