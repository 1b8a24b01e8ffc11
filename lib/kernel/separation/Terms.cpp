// The terms that stand for the results of operations.
#include "unheap/ir/Expand.h"
#include "unheap/kernel/separation/Facts.h"

namespace unheap::separation {

using ir::constant;
using ir::Interval;
using ir::Op;

namespace {

/// It has at most two runs of ones.
bool isSimpleMask(Integer mask) { return std::popcount(static_cast<std::uint64_t>(mask ^ (mask >> 1))) <= 4; }

bool isSmall(Integer value) { return -powerOfTwo(32) <= value && value <= powerOfTwo(32); }

} // namespace

Expr isPowerOfTwo(const Expr &term, Interval range) {
  std::vector<Expr> choices;
  for (unsigned exponent = 0; exponent <= 64; ++exponent)
    if (range.contains(powerOfTwo(exponent)))
      choices.push_back(equal(term, constant(powerOfTwo(exponent))));
  return anyOf(choices);
}

Expr Facts::name(const Expr &operation, Interval range, llvm::function_ref<Expr(const Expr &)> define) {
  for (std::size_t number = 0; number < symbols_.size(); ++number)
    if (symbols_[number].meaning == operation)
      return symbol(number);
  if (range.isSingleton())
    return constant(range.low);
  Expr result = fresh(range);
  symbols_.back().meaning = operation;
  if (Expr definition = define(result); !definition.isTrue())
    symbols_.back().definition = std::make_shared<const Fact>(factOf(definition));
  return result;
}

Expr Facts::applyWrap(ir::Type type, const Expr &operand) {
  Integer period = powerOfTwo(type.bits);
  Linear sum = Linear::of(operand);
  if (rangeOf(sum).fits(type))
    return sum.expr();
  // Adding the largest unsigned number is a way to subtract 1.
  ir::Type nearZero = ir::Type::machine(type.bits, true);
  sum.constant = nearZero.wrap(sum.constant);
  for (Linear::Summand &summand : sum.summands)
    summand.factor = nearZero.wrap(summand.factor);
  Expr value = Linear::of(sum.expr()).expr();
  Interval range = rangeOf(value);
  for (Integer turn : {Integer{0}, period, -period})
    if ((range + Interval::of(turn)).fits(type))
      return value + constant(turn);
  Expr fits = inRange(type, value);
  if (entails(fits))
    return value;
  std::optional<Interval> bounds = range.ifFinite();
  return name(Expr::make(Op::Wrap, type, 0, {value}), Interval::of(type), [&](const Expr &result) {
    if (wrapsAtMostOnce(type, bounds))
      return equal(result, expandWrap(type, value, bounds));
    Expr known = implies(fits, equal(result, value));
    // A byte is often stored with one sign and read with the other.
    for (const Expr &turned : {value + constant(period), value - constant(period)})
      known = known && implies(ir::boolean(type.bits == 8) && inRange(type, turned), equal(result, turned));
    return known;
  });
}

Expr Facts::applyDivision(const Expr &operation) {
  const Expr &dividend = operation.operand(0), &divisor = operation.operand(1);
  bool isQuotient = operation.op() == Op::Div || operation.op() == Op::FloorDiv;
  bool isTruncating = operation.op() == Op::Div || operation.op() == Op::Rem;
  Interval range = rangeOf(dividend);
  if (isTruncating && entails(lessEqual(constant(0), dividend))) {
    isTruncating = false;
    range.low = std::max<Integer>(range.low, 0);
  }
  std::optional<Integer> residue = residueOf(dividend, divisor.value());
  if (residue && (!isTruncating || *residue == 0))
    return isQuotient ? *quotientOf(dividend, divisor.value()) : constant(*residue);
  Op op = isTruncating ? operation.op() : isQuotient ? Op::FloorDiv : Op::Mod;
  if (op == Op::Mod && range.isWithin({0, divisor.value() - 1}))
    return dividend;
  Expr exact = Expr::make(op, ir::Type::unbounded(), 0, {dividend, divisor});
  range = isQuotient && !range.isFinite() ? Interval{} : rangeOfOperation(op, {}, range, rangeOf(divisor));
  return name(exact, range, [&](const Expr &result) { return equal(result, exact); });
}

/// Multiplies sums out, so that the products of the same symbols have one name wherever they occur.
Expr Facts::applyProduct(const Expr &left, const Expr &right) {
  Linear first = Linear::of(left), second = Linear::of(right);
  auto isShort = [](const Linear &sum) {
    return sum.summands.size() <= 3 &&
           llvm::all_of(
               sum.summands,
               [](const Linear::Summand &summand) { return summand.term.isVariable() && isSmall(summand.factor); }) &&
           isSmall(sum.constant);
  };
  if (!isShort(first) || !isShort(second))
    return applyNonlinear(left * right);
  Expr sum = left * constant(second.constant) + (right - constant(second.constant)) * constant(first.constant);
  for (const auto &[one, factor] : first.summands)
    for (const auto &[other, otherFactor] : second.summands)
      sum = sum +
            applyNonlinear(one.symbol() < other.symbol() ? one * other : other * one) * constant(factor * otherFactor);
  return Linear::of(sum).expr();
}

/// Products with a common factor are ordered as their other factors are, so a row of a matrix lies within it.
Expr Facts::knownOfOtherProducts(const Expr &result, const Expr &own, const Expr &shared) const {
  Expr known = ir::boolean(true), isNatural = lessEqual(constant(0), shared);
  if (Interval range = rangeOf(own); isSmall(range.low) && isSmall(range.high))
    known =
        implies(isNatural,
                lessEqual(shared * constant(range.low), result) && lessEqual(result, shared * constant(range.high)) &&
                    implies(less(own, constant(range.high)), lessEqual(result, shared * constant(range.high - 1))));
  for (std::size_t number = 0; number < result.symbol(); ++number) {
    const std::optional<Expr> &product = symbols_[number].meaning;
    if (!product || product->op() != Op::Mul || !llvm::is_contained(product->operands(), shared))
      continue;
    const Expr &other = product->operand(product->operand(0) == shared ? 1 : 0);
    Expr earlier = symbol(number);
    known = known && implies(equal(own, other), equal(result, earlier)) &&
            implies(isNatural && less(own, other), lessEqual(result + shared, earlier)) &&
            implies(isNatural && less(other, own), lessEqual(earlier + shared, result));
  }
  return known;
}

/// A mask of the lowest bits takes a remainder, as the index of a ring needs.
Expr Facts::knownOfMasking(ir::Type type, const Expr &result, const Expr &value, const Expr &mask) const {
  Expr length = plus(mask, constant(1));
  if (!entails(isPowerOfTwo(length, rangeOf(length))))
    return ir::boolean(true);
  Expr known = implies(equal(value, constant(type.max())), equal(result, mask));
  for (const Expr &turn : {-length, constant(0), length})
    known = known && implies(lessEqual(turn, value) && less(value, turn + length), equal(result, value - turn));
  return known;
}

/// The solver is slow on these, so it hears only what proofs of bounds need.
Expr Facts::applyNonlinear(const Expr &operation) {
  const Expr &left = operation.operands().front(), &right = operation.operands().back();
  Interval first = rangeOf(left), second = rangeOf(right), range = Interval::of(operation.type());
  if (operation.op() == Op::PowerOfTwo && first.isWithin({0, 64}))
    range = {powerOfTwo(first.low), powerOfTwo(first.high)};
  else if (first.isFinite() && second.isFinite())
    range = rangeOfOperation(operation.op(), operation.type(), first, second);
  Expr zero = constant(0), one = constant(1);
  return name(operation, range, [&](const Expr &result) {
    auto within = [&](const Expr &low, const Expr &high) { return lessEqual(low, result) && lessEqual(result, high); };
    Expr isLeftNatural = lessEqual(zero, left), isRightNatural = lessEqual(zero, right);
    Expr isProper = isLeftNatural && less(zero, right);
    switch (operation.op()) {
    case Op::Mul:
      return implies(equal(left, zero) || equal(right, zero), equal(result, zero)) &&
             implies(equal(left, one), equal(result, right)) && implies(equal(right, one), equal(result, left)) &&
             implies(less(zero, left) && less(zero, right), lessEqual(left + right - one, result)) &&
             knownOfOtherProducts(result, left, right) && knownOfOtherProducts(result, right, left);
    case Op::Div:
    case Op::FloorDiv:
      return implies(isProper, within(zero, left));
    case Op::Rem:
    case Op::Mod:
      return implies(isProper,
                     within(zero, right - one) && implies(less(left, right), equal(result, left)) &&
                         implies(lessEqual(right, left) && less(left, right + right), equal(result, left - right)));
    case Op::BitAnd:
      return implies(isLeftNatural, within(zero, left)) && implies(isRightNatural, within(zero, right)) &&
             knownOfMasking(operation.type(), result, left, right) &&
             knownOfMasking(operation.type(), result, right, left);
    case Op::BitOr:
      return implies(isLeftNatural && isRightNatural, within(left, left + right) && lessEqual(right, result));
    case Op::BitXor:
      return implies(isLeftNatural && isRightNatural, within(zero, left + right));
    default:
      return ir::boolean(true);
    }
  });
}

Expr Facts::apply(const Expr &operation) {
  std::span<const Expr> operands = operation.operands();
  if (operands.empty())
    return operation;
  if (operation.sort() == ir::Sort::Bool)
    return simplify(operation);
  bool isByConstant = operands.back().isConstant() && Interval::of(operands.back().value()).isFinite();
  switch (operation.op()) {
  case Op::Add:
  case Op::Sub:
    return Linear::of(operation).expr();
  case Op::Mul:
    return isByConstant ? Linear::of(operation).expr() : applyProduct(operands[0], operands[1]);
  case Op::Wrap:
    return applyWrap(operation.type(), operands[0]);
  case Op::Div:
  case Op::Rem:
  case Op::FloorDiv:
  case Op::Mod:
    return isByConstant && operands[1].value() > 0 ? applyDivision(operation) : applyNonlinear(operation);
  case Op::Ite:
    return name(operation, join(rangeOf(operands[1]), rangeOf(operands[2])),
                [&](const Expr &result) { return equal(result, operation); });
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    if (isByConstant && isSimpleMask(operands[1].value())) {
      Expr common = normalise(expandMask(operation.type(), operands[0], operands[1].value()));
      return Linear::of(expandBitwise(operation.op(), operands[0], operands[1], common)).expr();
    }
    [[fallthrough]];
  default:
    return applyNonlinear(operation);
  }
}

Expr Facts::normalise(const Expr &expr) {
  return transform(expr, [&](const Expr &node) {
    bool isJunction = node.op() == Op::And || node.op() == Op::Or || node.op() == Op::Not;
    return isJunction ? node : apply(node);
  });
}

} // namespace unheap::separation
