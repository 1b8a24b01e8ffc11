#pragma once

#include "unheap/ir/Program.h"

namespace unheap::ir {

/// Throws an internal error, which blames `producer`, unless the program's sorts, labels, calls and statement kinds are
/// right for its level.
void checkWellFormed(const Program &program, std::string_view producer);

} // namespace unheap::ir
