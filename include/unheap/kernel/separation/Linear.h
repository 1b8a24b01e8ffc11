#pragma once

#include "unheap/ir/Expr.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::separation {

/// An integer expression as a constant plus multiples of other terms, in an order that depends only on the terms.
struct Linear {
  struct Summand {
    ir::Expr term;
    Integer factor;
  };
  llvm::SmallVector<Summand, 3> summands;
  Integer constant = 0;

  static Linear of(const ir::Expr &expr);
  static Linear ofDifference(const ir::Expr &left, const ir::Expr &right);
  ir::Expr expr() const;

  /// The greatest common divisor of the factors, and 0 for a constant.
  Integer commonFactor() const;

private:
  void add(const ir::Expr &expr, Integer factor);
};

/// Sums in the order of `Linear`, so that equal ones mostly look equal.
ir::Expr plus(const ir::Expr &left, const ir::Expr &right);
ir::Expr minus(const ir::Expr &left, const ir::Expr &right);

/// `to - from`, if that is evidently a constant.
std::optional<Integer> distance(const ir::Expr &from, const ir::Expr &to);
/// `Mod` and `FloorDiv` by a positive number that divides every factor.
std::optional<Integer> residueOf(const ir::Expr &expr, Integer divisor);
std::optional<ir::Expr> quotientOf(const ir::Expr &expr, Integer divisor);

} // namespace unheap::separation
