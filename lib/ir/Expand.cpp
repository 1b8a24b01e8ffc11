#include "unheap/ir/Expand.h"

namespace unheap::ir {

// Euclidean division truncates when the dividend is not negative.
Expr expandTruncation(Op op, const Expr &dividend, const Expr &divisor) {
  if (divisor.isConstant() && divisor.value() < 0 && Interval::of(divisor.value()).isFinite())
    return expandTruncation(op, dividend, -divisor) * constant(op == Op::Div ? -1 : 1);
  auto euclidean = op == Op::Div ? floorDivide : modulo;
  return ite(less(dividend, constant(0)), -euclidean(-dividend, divisor), euclidean(dividend, divisor));
}

bool wrapsAtMostOnce(Type type, std::optional<Interval> bounds) {
  return bounds && bounds->isWithin({type.min() - powerOfTwo(type.bits), type.max() + powerOfTwo(type.bits)});
}

// Most values do not wrap, or wrap once, and solvers do far better on a choice than on a remainder.
Expr expandWrap(Type type, const Expr &value, std::optional<Interval> bounds) {
  Expr low = constant(type.min()), high = constant(type.max()), period = constant(powerOfTwo(type.bits));
  if (!wrapsAtMostOnce(type, bounds))
    return ite(inRange(type, value), value, modulo(value - low, period) + low);
  Expr result = value;
  if (bounds->high > type.max())
    result = ite(less(high, value), value - period, result);
  if (bounds->low < type.min())
    result = ite(less(value, low), value + period, result);
  return result;
}

Expr expandPowerOfTwo(const Expr &exponent, llvm::function_ref<Expr(const Expr &power)> use) {
  Expr result = use(constant(1));
  for (unsigned candidate = 64; candidate > 0; --candidate)
    result = ite(equal(exponent, constant(candidate)), use(constant(powerOfTwo(candidate))), result);
  return result;
}

Expr expandBitwise(Op op, const Expr &left, const Expr &right, const Expr &commonBits) {
  return op == Op::BitAnd ? commonBits : left + right - commonBits * constant(op == Op::BitXor ? 2 : 1);
}

// One difference of remainders for each run of ones in the mask.
Expr expandMask(Type type, const Expr &value, Integer mask,
                llvm::function_ref<Expr(const Expr &, const Expr &)> modulo) {
  mask = Type::machine(type.bits, true).wrap(mask);
  if (mask < 0)
    return value - expandMask(type, value, ~mask, modulo);
  auto lowBits = [&](unsigned count) { return count == 0 ? constant(0) : modulo(value, constant(powerOfTwo(count))); };
  Expr sum = constant(0);
  for (unsigned low = 0, high = 0; (mask >> low) != 0; low = high + 1) {
    for (high = low; ((mask >> high) & 1) != 0;)
      ++high;
    if (high > low)
      sum = sum + (lowBits(high) - lowBits(low));
  }
  return sum;
}

} // namespace unheap::ir
