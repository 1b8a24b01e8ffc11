#include "Arithmetic.h"

#include "unheap/ir/Expand.h"
#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::chc {

using namespace ir;

namespace {

Expr hasBit(const Expr &term, unsigned bit) {
  return equal(modulo(floorDivide(term, constant(powerOfTwo(bit))), constant(2)), constant(1));
}

/// Solvers of Horn clauses do not mix integers with bit-vectors.
Expr commonBits(Type type, const Expr &left, const Expr &right) {
  Expr sum = constant(0);
  for (unsigned bit = 0; bit < type.bits; ++bit) {
    Integer weight = type.isSigned && bit + 1 == type.bits ? -powerOfTwo(bit) : powerOfTwo(bit);
    sum = sum + ite(hasBit(left, bit) && hasBit(right, bit), constant(weight), constant(0));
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
    case Op::Rem:
      return share(expandTruncation(expr.op(), share(operands[0]), share(operands[1])));
    case Op::Wrap:
      return share(expandWrap(expr.type(), share(operands[0]), boundsOf(expr.operand(0))));
    case Op::PowerOfTwo:
      return share(expandPowerOfTwo(share(operands[0]), [](const Expr &power) { return power; }));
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
    return share(expandPowerOfTwo(exponent, [&](const Expr &power) { return withOperands(expr, {value, power}); }));
  }

  Expr bitOperation(const Expr &expr, const Expr &left, const Expr &right) {
    Expr common = right.isConstant()  ? expandMask(expr.type(), left, right.value())
                  : left.isConstant() ? expandMask(expr.type(), right, left.value())
                                      : commonBits(operandType(expr), left, right);
    return expandBitwise(expr.op(), left, right, share(common));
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
