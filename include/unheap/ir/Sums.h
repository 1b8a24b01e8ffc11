#pragma once

#include "unheap/ir/Expr.h"

namespace unheap::ir {

/// Turns `x + y + x` into `x * 2 + y`, also across the wraps inside a wrap, so that a running total stays small. A sum
/// without like terms stays as it is.
Expr collectLikeTerms(const Expr &root);

} // namespace unheap::ir
