#pragma once

#include "unheap/ir/Program.h"

namespace unheap::emit {

/// Computes each constant beyond `largestSeaHornConstant` from smaller ones, and keeps products and quotients with it
/// linear. The program's arithmetic must have been spelt out.
void splitLargeConstants(ir::Program &program);

} // namespace unheap::emit
