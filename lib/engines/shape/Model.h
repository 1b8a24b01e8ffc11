#pragma once

#include "AffineHull.h"
#include "unheap/kernel/separation/Facts.h"

#include <random>

namespace unheap::shape {

/// Values of symbols that satisfy some formulas. Changing them at random finds further models far faster than the
/// solver does.
class Model {
public:
  /// Takes the prover's last model.
  Model(separation::Prover &prover, llvm::ArrayRef<ir::Expr> formulas, llvm::ArrayRef<ir::Expr> others);

  /// 0 or 1 for a condition.
  Integer valueOf(const ir::Expr &expr) const;
  Point valuesOf(llvm::ArrayRef<ir::Expr> terms) const;
  /// Tries one change that keeps the formulas true, and returns whether it was made.
  bool wander(std::mt19937 &random);

private:
  struct Entry {
    std::uint32_t symbol;
    std::vector<ir::Expr> formulas;
  };
  bool isSatisfied(const Entry &entry) const;

  std::vector<Entry> entries_;
  std::vector<Integer> values_;
};

} // namespace unheap::shape
