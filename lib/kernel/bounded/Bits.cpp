// Operations on the bits of a number. Bytes that are taken apart and put together again give the term they came from.
#include "Terms.h"

namespace unheap::bounded {
namespace {

Operation onBits(Op op, unsigned first, unsigned count) {
  return {op, static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(count)};
}

} // namespace

Term Terms::bitwise(Op op, Term left, Term right) {
  if (left > right) // Nodes come before constants.
    std::swap(left, right);
  if (left.isKnown())
    return evaluate({op}, {left.value(), right.value()});
  if (left == right)
    return op == Op::BitXor ? 0 : left;
  if (isCondition(left) && isCondition(right))
    return op == Op::BitAnd ? both(left, right) : op == Op::BitOr ? either(left, right) : negate(equal(left, right));
  if (!right.isKnown())
    return make({op}, {left, right});
  if (isChoiceOfConstants(left))
    return mapChoice(left, [&](Term constant) { return bitwise(op, constant, right); });

  // Above the operand's own bits, a mask does not matter.
  const bool canExtend = op == Op::BitAnd && range(left).isFinite() && range(left).low >= 0;
  const Integer mask = canExtend ? ir::Type::machine(width(left), true).wrap(right.value()) : right.value();
  if (op == Op::BitAnd && mask >= 0 && mask < Interval::infinity / 2 && (mask & (mask + 1)) == 0)
    return mask == 0 ? 0 : slice(left, 0, width(mask));
  // A change of bits that the alignment fixes, such as a tag, is a constant summand.
  const auto [modulus, residue] = congruence(left);
  const Integer period = modulus & -modulus, touched = op == Op::BitAnd ? ~mask : mask, low = residue % period;
  if (touched >= 0 && touched < period)
    return add(left, evaluate({op}, {low, mask}) - low);
  if (op == Op::BitAnd && mask >= 0 && mask < period)
    return low & mask;
  return make({op}, {left, right});
}

Term Terms::twoToThe(Term exponent) {
  if (exponent.isKnown())
    return evaluate({Op::PowerOfTwo}, {exponent.value()});
  return make({Op::PowerOfTwo}, {exponent});
}

/// A term with the same lowest bits.
Term Terms::withoutInnerWrap(Term term, unsigned bits) {
  const auto [base, offset] = split(term);
  const bool isWrap = (is(base, Op::Slice) || is(base, Op::Signed)) && (*this)[base].operation.first == 0;
  return isWrap && (*this)[base].operation.count >= bits ? add((*this)[base].operands[0], offset) : term;
}

Term Terms::slice(Term term, unsigned first, unsigned count) {
  const Operation operation = onBits(Op::Slice, first, count);
  if (term.isKnown() || count == 0)
    return evaluate(operation, {term.isKnown() ? term.value() : 0});
  const Node &node = (*this)[term];
  if (first == 0 && node.range.fits(ir::Type::machine(count, false)))
    return term;
  if (first + count < 64 && node.congruence.modulus % powerOfTwo(first + count) == 0)
    return evaluate(operation, {node.congruence.residue});
  if (isChoiceOfConstants(term))
    return mapChoice(term, [&](Term constant) { return slice(constant, first, count); });

  const unsigned innerCount = node.operation.count;
  if (node.op() == Op::Slice && first < innerCount)
    return slice(node.operands[0], node.operation.first + first, std::min(count, innerCount - first));
  if (node.op() == Op::Signed && first + count <= innerCount)
    return slice(node.operands[0], first, count);
  if (node.op() == Op::Concat && (first >= innerCount || first + count <= innerCount))
    return first >= innerCount ? slice(node.operands[0], first - innerCount, count)
                               : slice(node.operands[1], first, count);
  if (const Term plainer = first == 0 ? withoutInnerWrap(term, count) : term; plainer != term)
    return slice(plainer, 0, count);
  return make(operation, {term});
}

Term Terms::wrap(ir::Type type, Term term) {
  if (term.isKnown())
    return type.wrap(term.value());
  if (!type.isSigned)
    return slice(term, 0, type.bits);
  if (range(term).fits(type))
    return term;
  if (isChoiceOfConstants(term))
    return mapChoice(term, [&](Term constant) { return wrap(type, constant); });
  if (const Term plainer = withoutInnerWrap(term, type.bits); plainer != term)
    return wrap(type, plainer);
  return make(onBits(Op::Signed, 0, type.bits), {term});
}

Term Terms::concat(Term high, Term low, unsigned lowBits) {
  const Operation operation = onBits(Op::Concat, 0, lowBits);
  if (high == 0 || lowBits == 0)
    return high == 0 ? low : high;
  if (high.isKnown() && low.isKnown())
    return evaluate(operation, {high.value(), low.value()});
  if (is(high, Op::Slice)) {
    const Operation upper = (*this)[high].operation;
    const Term whole = (*this)[high].operands[0];
    if (upper.first >= lowBits && low == slice(whole, upper.first - lowBits, lowBits))
      return slice(whole, upper.first - lowBits, lowBits + upper.count);
  }
  return make(operation, {high, low});
}

} // namespace unheap::bounded
