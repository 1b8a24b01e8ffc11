#pragma once

#include "unheap/ir/Interval.h"

// The derived operations in terms of the basic ones: sums, products, `FloorDiv`, `Mod`, comparisons and `Ite`. The
// solver, the Horn clauses and the C targets all spell them this way. Each function may repeat its operands.
namespace unheap::ir {

/// `Div` or `Rem`.
Expr expandTruncation(Op op, const Expr &dividend, const Expr &divisor);

/// Whether adding or subtracting one period is enough to bring a value with these bounds into the type.
bool wrapsAtMostOnce(Type type, std::optional<Interval> bounds);
Expr expandWrap(Type type, const Expr &value, std::optional<Interval> bounds);

/// What `use` makes of 2 to the `exponent`. There is a case for each exponent, so that a shift stays linear.
Expr expandPowerOfTwo(const Expr &exponent, llvm::function_ref<Expr(const Expr &power)> use);

/// `BitAnd`, `BitOr` or `BitXor`, given the `BitAnd` of the same operands.
Expr expandBitwise(Op op, const Expr &left, const Expr &right, const Expr &commonBits);

/// `BitAnd` with a constant. `modulo` is for a target that spells `Mod` in its own way.
Expr expandMask(Type type, const Expr &value, Integer mask,
                llvm::function_ref<Expr(const Expr &, const Expr &)> modulo = ir::modulo);

} // namespace unheap::ir
