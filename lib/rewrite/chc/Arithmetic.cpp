#include "Arithmetic.h"

#include "unheap/ir/Interval.h"
#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::chc {

using namespace ir;

namespace {

Expr isNegative(const Expr &term) { return less(term, constant(0)); }

Expr truncatedQuotient(const Expr &dividend, const Expr &divisor) {
  Expr magnitude = ite(isNegative(divisor), -divisor, divisor);
  Expr quotient = ite(isNegative(dividend), -floorDivide(-dividend, magnitude), floorDivide(dividend, magnitude));
  return ite(isNegative(divisor), -quotient, quotient);
}

Expr truncatedRemainder(const Expr &dividend, const Expr &divisor) {
  Expr magnitude = ite(isNegative(divisor), -divisor, divisor);
  return ite(isNegative(dividend), -modulo(-dividend, magnitude), modulo(dividend, magnitude));
}

/// Solvers do far better on a choice than on a remainder, and one step of wrapping is all that most values need.
Expr wrapped(Type type, const Expr &term, std::optional<Interval> bounds) {
  Integer period = powerOfTwo(type.bits);
  if (!bounds || bounds->low < type.min() - period || bounds->high > type.max() + period)
    return ite(inRange(type, term), term, modulo(term - constant(type.min()), constant(period)) + constant(type.min()));
  Expr result = term;
  if (bounds->high > type.max())
    result = ite(less(constant(type.max()), term), term - constant(period), result);
  if (bounds->low < type.min())
    result = ite(less(term, constant(type.min())), term + constant(period), result);
  return result;
}

/// One case for each exponent, so that a shift by a variable stays linear.
Expr byExponent(const Expr &exponent, llvm::function_ref<Expr(const Expr &power)> apply) {
  Expr result = apply(constant(1));
  for (unsigned candidate = 64; candidate > 0; --candidate)
    result = ite(equal(exponent, constant(candidate)), apply(constant(powerOfTwo(candidate))), result);
  return result;
}

Expr bitField(const Expr &term, unsigned first, unsigned count) {
  return modulo(floorDivide(term, constant(powerOfTwo(first))), constant(powerOfTwo(count)));
}

/// The sum of the runs of bits that the mask selects.
Expr masked(Type type, const Expr &term, Integer mask) {
  if (mask < 0)
    return term - masked(type, term, ~mask);
  Expr sum = constant(0);
  for (unsigned first = 0; first < type.bits; ++first) {
    unsigned count = 0;
    while (((mask >> (first + count)) & 1) != 0)
      ++count;
    if (count > 0)
      sum = sum + bitField(term, first, count) * constant(powerOfTwo(first));
    first += count;
  }
  return sum;
}

Expr commonBits(Type type, const Expr &left, const Expr &right) {
  if (left.isConstant() || right.isConstant())
    return right.isConstant() ? masked(type, left, right.value()) : masked(type, right, left.value());
  Expr sum = constant(0);
  for (unsigned bit = 0; bit < type.bits; ++bit) {
    Integer weight = type.isSigned && bit + 1 == type.bits ? -powerOfTwo(bit) : powerOfTwo(bit);
    Expr inBoth = equal(bitField(left, bit, 1), constant(1)) && equal(bitField(right, bit, 1), constant(1));
    sum = sum + ite(inBoth, constant(weight), constant(0));
  }
  return sum;
}

/// The narrowest type that holds both operands of a bit operation: that of two comparisons has one bit.
Type operandType(const Expr &operation) {
  std::optional<Interval> left = boundsOf(operation.operand(0));
  std::optional<Interval> right = boundsOf(operation.operand(1));
  if (!left || !right || left->low < 0 || right->low < 0)
    return operation.type();
  unsigned bits = 1;
  while (bits < operation.type().bits && powerOfTwo(bits) <= std::max(left->high, right->high))
    ++bits;
  return Type::machine(bits, false);
}

class Evaluator {
public:
  Evaluator(const Values &values, Terms &terms) : values_(values), terms_(terms) {}

  /// A term, and an estimate of its size as a tree.
  struct Sized {
    Expr term;
    unsigned size = 1;
  };

  Sized evaluate(const Expr &expr) {
    if (expr.isConstant())
      return {expr};
    if (expr.isVariable())
      return {values_.at(expr.variable())};
    if (auto known = results_.find(expr.identity()); known != results_.end())
      return known->second;

    std::vector<Expr> operands;
    unsigned size = 1;
    for (const Expr &operand : expr.operands()) {
      Sized part = evaluate(operand);
      operands.push_back(std::move(part.term));
      size += part.size;
    }
    Expr term = combine(expr, operands);
    return results_[expr.identity()] = size > maxTreeSize ? Sized{share(term)} : Sized{term, size};
  }

private:
  static constexpr unsigned maxTreeSize = 40;

  Expr share(const Expr &term) { return terms_.named("t", term); }

  Expr combine(const Expr &expr, llvm::ArrayRef<Expr> operands) {
    if (std::ranges::all_of(operands, [](const Expr &operand) { return operand.isConstant(); }))
      return withOperands(expr, operands);
    switch (expr.op()) {
    case Op::Div:
      return share(truncatedQuotient(share(operands[0]), share(operands[1])));
    case Op::Rem:
      return share(truncatedRemainder(share(operands[0]), share(operands[1])));
    case Op::Wrap:
      return share(wrapped(expr.type(), share(operands[0]), boundsOf(expr.operand(0))));
    case Op::PowerOfTwo:
      return share(byExponent(share(operands[0]), [](const Expr &power) { return power; }));
    case Op::Mul:
    case Op::FloorDiv:
    case Op::Mod:
      if (expr.operand(1).op() == Op::PowerOfTwo)
        return shift(expr, share(operands[0]));
      return withOperands(expr, operands);
    case Op::BitAnd:
    case Op::BitOr:
    case Op::BitXor:
      return bitOperation(expr, share(operands[0]), share(operands[1]));
    case Op::Select:
      return input(select(operands[0], operands[1]));
    case Op::MakePointer:
    case Op::Advance:
    case Op::BlockOf:
    case Op::OffsetOf:
    case Op::Apply:
      internalError("Horn clauses need a program without pointers");
    default:
      return withOperands(expr, operands);
    }
  }

  Expr shift(const Expr &expr, const Expr &value) {
    Expr exponent = share(evaluate(expr.operand(1).operand(0)).term);
    return share(byExponent(exponent, [&](const Expr &power) { return withOperands(expr, {value, power}); }));
  }

  Expr bitOperation(const Expr &expr, const Expr &left, const Expr &right) {
    Expr common = share(commonBits(operandType(expr), left, right));
    if (expr.op() == Op::BitAnd)
      return common;
    return left + right - (expr.op() == Op::BitOr ? common : constant(2) * common);
  }

  Expr input(const Expr &element) {
    Expr term = terms_.named("input", element);
    terms_.markAsInput(term);
    return term;
  }

  const Values &values_;
  Terms &terms_;
  std::unordered_map<const void *, Sized> results_;
};

} // namespace

Expr evaluate(const Expr &expr, const Values &values, Terms &terms) {
  return Evaluator(values, terms).evaluate(expr).term;
}

} // namespace unheap::chc
