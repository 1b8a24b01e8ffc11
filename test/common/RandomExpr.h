#pragma once

#include "unheap/ir/Expr.h"

#include <random>

namespace unheap::test {

/// Seeded expressions over three signed 8-bit variables, built node by node so that nothing is folded.
class RandomExpr {
public:
  static constexpr ir::Type variableType = ir::Type::machine(8, true);
  static constexpr unsigned variableCount = 3;

  explicit RandomExpr(unsigned seed) : random_(seed) {}

  ir::Expr integer(unsigned depth);
  ir::Expr condition(unsigned depth);
  std::vector<Integer> values();

private:
  unsigned below(unsigned limit) { return random_() % limit; }
  ir::Expr divisor();

  std::mt19937 random_;
};

/// The value of an expression, or 0 or 1, by the plain meaning of each node.
Integer valueOf(const ir::Expr &expr, const std::vector<Integer> &variables);

} // namespace unheap::test
