#pragma once

#include "Build.h"

namespace unheap::lower {

/// Never negative; 0 only when both are.
Integer greatestCommonDivisor(Integer left, Integer right);
/// From 0 up to the positive `modulus`.
Integer residueOf(Integer value, Integer modulus);

/// `floorDivide`, term by term where the positive `divisor` divides all coefficients.
Expr quotient(const Expr &dividend, Integer divisor);

/// Cancels common terms and factors in a comparison or a division. Any other node is returned as it is.
Expr cancelFactors(const Expr &node);

} // namespace unheap::lower
