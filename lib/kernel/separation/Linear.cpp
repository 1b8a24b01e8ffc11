#include "unheap/kernel/separation/Linear.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace unheap::separation {

using ir::Expr;
using ir::Op;

namespace {

/// Far enough from the limits of `Integer` that the sums in one expression cannot overflow.
std::optional<Integer> smallProduct(Integer left, Integer right) {
  Integer product = 0;
  if (__builtin_mul_overflow(left, right, &product) || product > powerOfTwo(96) || product < -powerOfTwo(96))
    return std::nullopt;
  return product;
}

std::size_t rankOf(const Expr &term) { return term.isVariable() ? term.symbol() : term.hash(); }

} // namespace

void Linear::add(const Expr &expr, Integer factor) {
  if (auto product = expr.isConstant() ? smallProduct(expr.value(), factor) : std::nullopt) {
    constant += *product;
    return;
  }
  if (expr.op() == Op::Add || expr.op() == Op::Sub) {
    add(expr.operand(0), factor);
    return add(expr.operand(1), expr.op() == Op::Add ? factor : -factor);
  }
  if (expr.op() == Op::Mul && expr.operand(1).isConstant())
    if (std::optional<Integer> product = smallProduct(expr.operand(1).value(), factor))
      return add(expr.operand(0), *product);
  auto *place = llvm::find_if(summands, [&](const Summand &other) { return rankOf(other.term) >= rankOf(expr); });
  if (place == summands.end() || place->term != expr)
    place = summands.insert(place, {expr, 0});
  place->factor += factor;
  if (place->factor == 0)
    summands.erase(place);
}

Linear Linear::of(const Expr &expr) {
  Linear sum;
  sum.add(expr, 1);
  return sum;
}

Linear Linear::ofDifference(const Expr &left, const Expr &right) {
  Linear sum = of(left);
  sum.add(right, -1);
  return sum;
}

Expr Linear::expr() const {
  Expr sum = ir::constant(0);
  for (const auto &[term, factor] : summands)
    if (factor > 0)
      sum = sum + term * ir::constant(factor);
  for (const auto &[term, factor] : summands)
    if (factor < 0)
      sum = sum - term * ir::constant(-factor);
  return sum + ir::constant(constant);
}

Integer Linear::commonFactor() const {
  Integer common = 0;
  for (const Summand &summand : summands)
    common = std::gcd(common, summand.factor);
  return common;
}

Expr plus(const Expr &left, const Expr &right) {
  return left.isConstant() || right.isConstant() ? left + right : Linear::of(left + right).expr();
}

Expr minus(const Expr &left, const Expr &right) {
  return right.isConstant() ? left - right : Linear::ofDifference(left, right).expr();
}

std::optional<Integer> distance(const Expr &from, const Expr &to) {
  if (from.isConstant() != to.isConstant())
    return std::nullopt;
  Expr difference = minus(to, from);
  return difference.isConstant() ? std::optional(difference.value()) : std::nullopt;
}

std::optional<Integer> residueOf(const Expr &expr, Integer divisor) {
  Linear sum = Linear::of(expr);
  if (sum.commonFactor() % divisor != 0)
    return std::nullopt;
  return ir::applyOperation(Op::Mod, {}, sum.constant, divisor);
}

std::optional<Expr> quotientOf(const Expr &expr, Integer divisor) {
  Linear sum = Linear::of(expr);
  if (sum.commonFactor() % divisor != 0)
    return std::nullopt;
  for (Linear::Summand &summand : sum.summands)
    summand.factor /= divisor;
  sum.constant = ir::applyOperation(Op::FloorDiv, {}, sum.constant, divisor);
  return sum.expr();
}

} // namespace unheap::separation
