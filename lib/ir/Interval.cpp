// The meaning of the integer operations on intervals.
#include "unheap/ir/Interval.h"

namespace unheap::ir {
namespace {

/// Shared operands make a deeper look exponential.
constexpr unsigned boundsDepth = 6;

/// For an operation that is monotonic in each operand.
Interval rangeAtCorners(Op op, Interval left, Interval right) {
  auto at = [&](Integer a, Integer b) { return applyOperation(op, {}, a, b); };
  auto [low, high] = std::minmax(
      {at(left.low, right.low), at(left.low, right.high), at(left.high, right.low), at(left.high, right.high)});
  return Interval::between(low, high);
}

Interval rangeOfProduct(Interval left, Interval right) {
  if (!left.isFinite() || !right.isFinite())
    return left.low >= 0 && right.low >= 0 ? Interval{.low = 0} : Interval{};
  Integer largest = 0;
  if (__builtin_mul_overflow(std::max(-left.low, left.high), std::max(-right.low, right.high), &largest))
    return {};
  return rangeAtCorners(Op::Mul, left, right);
}

Interval rangeOfQuotient(Op op, Interval dividend, Interval divisor) {
  if (!dividend.isFinite() || !divisor.isFinite())
    return {};
  if (divisor.low > 0)
    return rangeAtCorners(op, dividend, divisor);
  return join(dividend, divisor.low == 0 ? Interval::of(0) : Interval::of(0) - dividend);
}

Interval rangeOfRemainder(Op op, Interval dividend, Interval divisor) {
  if (!divisor.isFinite())
    return {};
  Integer largest = std::max({-divisor.low, divisor.high, Integer{1}}) - 1;
  if (op == Op::Mod)
    return {0, largest};
  return {std::clamp(dividend.low, -largest, Integer{0}), std::clamp(dividend.high, Integer{0}, largest)};
}

/// Unbounded at both ends, or at neither.
Interval boundsWithin(const Expr &expr, unsigned depth) {
  if (expr.isConstant())
    return Interval::of(expr.value()).ifFinite().value_or(Interval{});
  auto operand = [&](std::size_t index) {
    return depth == 0 ? Interval{} : boundsWithin(expr.operand(index), depth - 1);
  };
  switch (expr.op()) {
  case Op::Ite:
    return join(operand(1), operand(2));
  case Op::PowerOfTwo:
    return rangeOfOperation(expr.op(), expr.type(), {}, {});
  case Op::Mod:
    return rangeOfOperation(expr.op(), expr.type(), {}, operand(1));
  case Op::BitAnd:
    return rangeOfOperation(expr.op(), expr.type(), operand(0), operand(1));
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
  case Op::FloorDiv:
  case Op::Rem:
    if (Interval left = operand(0), right = operand(1); left.isFinite() && right.isFinite())
      return rangeOfOperation(expr.op(), expr.type(), left, right).ifFinite().value_or(Interval{});
    return {};
  default:
    return Interval::of(expr.type());
  }
}

} // namespace

Interval operator+(Interval left, Interval right) {
  constexpr Integer infinity = Interval::infinity;
  return Interval::between(left.low == -infinity || right.low == -infinity ? -infinity : left.low + right.low,
                           left.high == infinity || right.high == infinity ? infinity : left.high + right.high);
}

Interval operator-(Interval left, Interval right) { return left + Interval{-right.high, -right.low}; }

Interval rangeOfOperation(Op op, Type type, Interval left, Interval right) {
  switch (op) {
  case Op::Add:
    return left + right;
  case Op::Sub:
    return left - right;
  case Op::Mul:
    return rangeOfProduct(left, right);
  case Op::Div:
  case Op::FloorDiv:
    return rangeOfQuotient(op, left, right);
  case Op::Rem:
  case Op::Mod:
    return rangeOfRemainder(op, left, right);
  case Op::BitAnd:
    return right.low >= 0 ? Interval{0, right.high} : left.low >= 0 ? Interval{0, left.high} : Interval::of(type);
  case Op::PowerOfTwo:
    return {1, powerOfTwo(64)};
  case Op::Wrap:
    return left.fits(type) ? left : Interval::of(type);
  default:
    return Interval::of(type);
  }
}

std::optional<bool> truthOfComparison(Op op, Interval difference) {
  Interval whereTrue{op == Op::Equal ? 0 : -Interval::infinity, op == Op::Less ? -1 : 0};
  if (difference.isWithin(whereTrue))
    return true;
  return meet(difference, whereTrue).isEmpty() ? std::optional(false) : std::nullopt;
}

std::optional<Interval> boundsOf(const Expr &expr) { return boundsWithin(expr, boundsDepth).ifFinite(); }

} // namespace unheap::ir
