#pragma once

#include "regions/Translate.h"

namespace unheap::optimise {

using namespace lower;

/// Where a region has a few objects at most, keeps their sizes in variables; where it has one, also its other
/// fields, but for elements. This relies on all accesses being valid, which is either asserted or assumed.
void keepSingletonsInVariables(Program &program, Translation &translation, bool tracksBlocks);

} // namespace unheap::optimise
