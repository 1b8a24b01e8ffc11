// The meaning of the integer operations, on values and on intervals.
#include "unheap/ir/Expr.h"
#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::ir {
namespace {

using Bits = unsigned __int128;

Integer truncatedQuotient(Integer left, Integer right) {
  if (right == -1)
    return static_cast<Integer>(-static_cast<Bits>(left));
  return right == 0 ? 0 : left / right;
}

Integer truncatedRemainder(Integer left, Integer right) { return right == 0 || right == -1 ? 0 : left % right; }

/// Bounds beyond this are forgotten, so that their sums cannot overflow.
constexpr Integer largestBound = powerOfTwo(100);

/// Shared operands make a deeper look exponential.
constexpr unsigned boundsDepth = 6;

std::optional<Interval> hullOf(std::initializer_list<Integer> values) {
  auto [low, high] = std::minmax(values);
  return low < -largestBound || high > largestBound ? std::nullopt : std::optional(Interval{low, high});
}

std::optional<Interval> productBounds(Interval left, Interval right) {
  Integer a = 0, b = 0, c = 0, d = 0;
  if (__builtin_mul_overflow(left.low, right.low, &a) || __builtin_mul_overflow(left.low, right.high, &b) ||
      __builtin_mul_overflow(left.high, right.low, &c) || __builtin_mul_overflow(left.high, right.high, &d))
    return std::nullopt;
  return hullOf({a, b, c, d});
}

std::optional<Interval> binaryBounds(Op op, Interval left, Interval right) {
  switch (op) {
  case Op::Add:
    return hullOf({left.low + right.low, left.high + right.high});
  case Op::Sub:
    return hullOf({left.low - right.high, left.high - right.low});
  case Op::Mul:
    return productBounds(left, right);
  case Op::Div:
  case Op::FloorDiv:
    if (right.low > 0) {
      auto quotient = [&](Integer a, Integer b) { return applyOperation(op, {}, a, b); };
      return hullOf({quotient(left.low, right.low), quotient(left.low, right.high), quotient(left.high, right.low),
                     quotient(left.high, right.high)});
    }
    return right.low == 0 ? hullOf({left.low, left.high, 0}) : hullOf({left.low, left.high, -left.low, -left.high});
  case Op::Rem: {
    Integer largest = std::max({-right.low, right.high, Integer{1}}) - 1;
    return hullOf({std::clamp(left.low, -largest, Integer{0}), std::clamp(left.high, Integer{0}, largest)});
  }
  default:
    return std::nullopt;
  }
}

std::optional<Interval> boundsWithin(const Expr &expr, unsigned depth) {
  if (expr.isConstant())
    return hullOf({expr.value()});
  auto operandBounds = [&](std::size_t index) {
    return depth == 0 ? std::nullopt : boundsWithin(expr.operand(index), depth - 1);
  };
  switch (expr.op()) {
  case Op::BitAnd:
    for (std::size_t index : {1, 0})
      if (auto mask = operandBounds(index); mask && mask->low >= 0)
        return Interval{0, mask->high};
    break;
  case Op::Mod:
    if (auto divisor = operandBounds(1))
      return hullOf({0, std::max({-divisor->low, divisor->high, Integer{1}}) - 1});
    break;
  case Op::PowerOfTwo:
    return Interval{1, powerOfTwo(64)};
  case Op::Ite:
    if (auto first = operandBounds(1), second = operandBounds(2); first && second)
      return hullOf({first->low, first->high, second->low, second->high});
    break;
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
  case Op::FloorDiv:
  case Op::Rem:
    if (auto left = operandBounds(0), right = operandBounds(1); left && right)
      return binaryBounds(expr.op(), *left, *right);
    break;
  default:
    break;
  }
  return expr.type().isMachine() ? std::optional(Interval{expr.type().min(), expr.type().max()}) : std::nullopt;
}

} // namespace

std::optional<Interval> boundsOf(const Expr &expr) { return boundsWithin(expr, boundsDepth); }

Integer applyOperation(Op op, Type type, Integer left, Integer right) {
  switch (op) {
  case Op::Add:
    return static_cast<Integer>(static_cast<Bits>(left) + static_cast<Bits>(right));
  case Op::Sub:
    return static_cast<Integer>(static_cast<Bits>(left) - static_cast<Bits>(right));
  case Op::Mul:
    return static_cast<Integer>(static_cast<Bits>(left) * static_cast<Bits>(right));
  case Op::Div:
    return truncatedQuotient(left, right);
  case Op::Rem:
    return truncatedRemainder(left, right);
  case Op::FloorDiv:
    return truncatedQuotient(left, right) - (truncatedRemainder(left, right) >= 0 ? 0 : right > 0 ? 1 : -1);
  case Op::Mod: {
    Integer rest = truncatedRemainder(left, right);
    return rest >= 0 ? rest : right > 0 ? rest + right : rest - right;
  }
  case Op::BitAnd:
    return left & right;
  case Op::BitOr:
    return left | right;
  case Op::BitXor:
    return left ^ right;
  case Op::PowerOfTwo:
    return left < 0 || left > 64 ? 1 : powerOfTwo(static_cast<unsigned>(left));
  case Op::Wrap:
    return type.wrap(left);
  case Op::Equal:
    return left == right ? 1 : 0;
  case Op::Less:
    return left < right ? 1 : 0;
  case Op::LessEqual:
    return left <= right ? 1 : 0;
  default:
    internalError("not an arithmetic operation");
  }
}

} // namespace unheap::ir
