#pragma once

#include "Examples.h"

namespace unheap::learn {

/// Adds the linear equations that hold of all examples, or of all those that meet some cheap literal. They relate data
/// to positions, as in `g->value == 2 * g + start`, which no comparison of two terms can.
void addEquations(Language &language, const Examples &examples, llvm::function_ref<bool(const ir::Expr &)> isNumber);

} // namespace unheap::learn
