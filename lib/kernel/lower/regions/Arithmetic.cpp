#include "Arithmetic.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::lower {
namespace {

/// A constant plus multiples of expressions that are not linear themselves.
class LinearSum {
public:
  void add(const Expr &expr, Integer factor) {
    // The budget stops at expressions that share their nodes, which are far larger as trees.
    bool mayOpen = budget_-- > 0 && factor < powerOfTwo(40) && -factor < powerOfTwo(40);
    if (mayOpen && isSmallConstant(expr)) {
      constant_ += factor * expr.value();
    } else if (mayOpen && (expr.op() == Op::Add || expr.op() == Op::Sub)) {
      add(expr.operand(0), factor);
      add(expr.operand(1), expr.op() == Op::Add ? factor : -factor);
    } else if (mayOpen && expr.op() == Op::Mul && isSmallConstant(expr.operand(1))) {
      add(expr.operand(0), factor * expr.operand(1).value());
    } else {
      addTerm(expr, factor);
    }
  }

  Integer constantPart() const { return constant_; }
  bool hasCancelled() const { return hasCancelled_; }

  Integer commonFactor() const {
    Integer common = 0;
    for (const auto &[term, factor] : terms_)
      common = greatestCommonDivisor(common, factor);
    return common;
  }

  /// The terms whose coefficients have the sign of `divisor`, divided by it.
  Expr side(Integer divisor) const {
    Expr sum = constant(0);
    for (const auto &[term, factor] : terms_)
      if (factor / divisor > 0)
        sum = sum + term * constant(factor / divisor);
    return sum;
  }

private:
  static bool isSmallConstant(const Expr &expr) {
    return expr.isConstant() && expr.value() < powerOfTwo(70) && expr.value() > -powerOfTwo(70);
  }

  void addTerm(const Expr &expr, Integer factor) {
    for (auto &[term, sum] : terms_) {
      if (term == expr) {
        sum += factor;
        hasCancelled_ |= sum == 0;
        return;
      }
    }
    terms_.emplace_back(expr, factor);
  }

  llvm::SmallVector<std::pair<Expr, Integer>, 4> terms_;
  Integer constant_ = 0;
  bool hasCancelled_ = false;
  int budget_ = 64;
};

Integer roundedDown(Integer value, Integer divisor) { return applyOperation(Op::FloorDiv, {}, value, divisor); }

bool isArithmetic(const Expr &expr) { return expr.op() == Op::Add || expr.op() == Op::Sub || expr.op() == Op::Mul; }

bool hasConstantPart(const Expr &expr) {
  return expr.isConstant() ? expr.value() != 0
                           : (expr.op() == Op::Add || expr.op() == Op::Sub) && expr.operand(1).isConstant();
}

Expr cancelInComparison(const Expr &node) {
  LinearSum difference;
  difference.add(node.operand(0), 1);
  difference.add(node.operand(1), -1);
  Integer factor = difference.commonFactor(), limit = -difference.constantPart();
  if (factor == 0)
    return withOperands(node, {constant(0), constant(limit)});
  bool becomesStrict = node.op() == Op::LessEqual && limit == -1;
  bool hasTwoConstants = hasConstantPart(node.operand(0)) && hasConstantPart(node.operand(1));
  if (factor == 1 && !difference.hasCancelled() && !becomesStrict && !hasTwoConstants)
    return node;
  Expr left = difference.side(factor), right = difference.side(-factor);
  if (node.op() == Op::Equal)
    return limit % factor == 0 ? equal(left, right + constant(limit / factor)) : boolean(false);
  Integer most = roundedDown(node.op() == Op::Less ? limit - 1 : limit, factor);
  return most == -1 ? less(left, right) : lessEqual(left, right + constant(most));
}

/// The quotient of the terms, when `divisor` divides them all. The constant is left to the caller.
std::optional<Expr> divideTerms(const LinearSum &sum, Integer divisor) {
  if (sum.commonFactor() % divisor != 0)
    return std::nullopt;
  return sum.side(divisor) - sum.side(-divisor);
}

Expr cancelInDivision(const Expr &node) {
  Integer divisor = node.operand(1).value();
  if (const Expr &dividend = node.operand(0);
      node.op() == Op::Mod && dividend.op() == Op::Wrap && powerOfTwo(dividend.type().bits) % divisor == 0)
    return cancelFactors(modulo(dividend.operand(0), node.operand(1)));
  LinearSum sum;
  sum.add(node.operand(0), 1);
  std::optional<Expr> terms = divideTerms(sum, divisor);
  Integer rest = residueOf(sum.constantPart(), divisor);
  if (!terms || (rest != 0 && (node.op() == Op::Div || node.op() == Op::Rem)))
    return node;
  bool isQuotient = node.op() == Op::Div || node.op() == Op::FloorDiv;
  return isQuotient ? *terms + constant(roundedDown(sum.constantPart(), divisor)) : constant(rest);
}

} // namespace

Integer greatestCommonDivisor(Integer left, Integer right) {
  while (right != 0)
    left = std::exchange(right, left % right);
  return left < 0 ? -left : left;
}

Integer residueOf(Integer value, Integer modulus) { return applyOperation(Op::Mod, {}, value, modulus); }

Expr quotient(const Expr &dividend, Integer divisor) {
  if (divisor == 1)
    return dividend;
  if (dividend.op() == Op::Ite && dividend.operand(1).isConstant())
    return ite(dividend.operand(0), quotient(dividend.operand(1), divisor), quotient(dividend.operand(2), divisor));
  // An unsigned product of a count and an element size, which is how C computes the size of an array.
  if (dividend.op() == Op::Wrap && !dividend.type().isSigned) {
    Integer modulus = powerOfTwo(dividend.type().bits);
    if (modulus % divisor == 0 && cancelFactors(modulo(dividend.operand(0), constant(divisor))).isConstant(0))
      return modulo(quotient(dividend.operand(0), divisor), constant(modulus / divisor));
  }
  return cancelFactors(floorDivide(dividend, constant(divisor)));
}

Expr cancelFactors(const Expr &node) {
  switch (node.op()) {
  case Op::Equal:
  case Op::Less:
  case Op::LessEqual:
    return isArithmetic(node.operand(0)) || isArithmetic(node.operand(1)) ? cancelInComparison(node) : node;
  case Op::Div:
  case Op::Rem:
  case Op::FloorDiv:
  case Op::Mod:
    return node.operand(1).isConstant() && node.operand(1).value() > 0 ? cancelInDivision(node) : node;
  default:
    return node;
  }
}

} // namespace unheap::lower
