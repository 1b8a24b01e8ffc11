#pragma once

#include "regions/PointsTo.h"

namespace unheap::optimise {

using namespace lower;

/// Promotes and simplifies until no block is left to promote. Returns the analysis of the result.
PointsTo promoteAndAnalyse(Program &program, PropertySet properties);

} // namespace unheap::optimise
