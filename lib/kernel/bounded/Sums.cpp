// Sums, products and quotients. A constant summand is kept outermost, where comparisons and accesses can see it.
#include "Terms.h"

namespace unheap::bounded {
namespace {

bool isModest(Integer value) { return value > -Term::limit && value < Term::limit; }

std::optional<Integer> modestProduct(Integer left, Integer right) {
  Integer product = 0;
  return !__builtin_mul_overflow(left, right, &product) && isModest(product) ? std::optional(product) : std::nullopt;
}

std::optional<unsigned> exponentOf(Term term) {
  if (!term.isKnown() || term.value() <= 0 || (term.value() & (term.value() - 1)) != 0)
    return std::nullopt;
  const auto low = static_cast<std::uint64_t>(term.value());
  return low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(static_cast<std::uint64_t>(term.value() >> 64U));
}

} // namespace

Term Terms::shifted(Term base, Integer offset) {
  if (!isModest(offset)) {
    const Term large = make({Op::Mul}, {offset / 4, 4});
    return shifted(base == 0 ? large : make({Op::Add}, {base, large}), offset % 4);
  }
  return base == 0 ? offset : offset == 0 ? base : make({Op::Add}, {base, offset});
}

Term Terms::add(Term left, Term right) {
  const auto [first, firstOffset] = split(left);
  const auto [second, secondOffset] = split(right);
  if (first == 0 || second == 0)
    return shifted(first == 0 ? second : first, firstOffset + secondOffset);
  Term sum;
  if (is(first, Op::Sub) && (*this)[first].operands[1] == second)
    sum = (*this)[first].operands[0];
  else if (is(second, Op::Sub) && (*this)[second].operands[1] == first)
    sum = (*this)[second].operands[0];
  else
    sum = make({Op::Add}, {std::min(first, second), std::max(first, second)});
  return add(add(sum, firstOffset), secondOffset);
}

Term Terms::sub(Term left, Term right) {
  const auto [first, firstOffset] = split(left);
  const auto [second, secondOffset] = split(right);
  if (second == 0 || first == second)
    return shifted(second == 0 ? first : 0, firstOffset - secondOffset);
  auto difference = [&]() -> Term {
    for (std::size_t side = 0; side < 2; ++side) {
      if (is(first, Op::Add) && (*this)[first].operands.at(side) == second)
        return (*this)[first].operands.at(1 - side);
      if (is(second, Op::Add) && (*this)[second].operands.at(side) == first)
        return sub(0, (*this)[second].operands.at(1 - side));
    }
    if (is(second, Op::Sub) && (*this)[second].operands[0] == first)
      return (*this)[second].operands[1];
    return make({Op::Sub}, {first, second});
  };
  return add(add(difference(), firstOffset), -secondOffset);
}

Term Terms::mul(Term left, Term right) {
  if (left > right) // Nodes come before constants.
    std::swap(left, right);
  if (!right.isKnown()) {
    if (isChoiceOfConstants(left))
      std::swap(left, right);
    if (isChoiceOfConstants(right))
      return mapChoice(right, [&](Term factor) { return mul(left, factor); });
    return make({Op::Mul}, {left, right});
  }
  if (right == 0 || right == 1)
    return right == 0 ? right : left;
  if (isChoiceOfConstants(left))
    return mapChoice(left, [&](Term factor) { return mul(factor, right); });
  const auto [base, offset] = split(left);
  if (const std::optional<Integer> moved = modestProduct(offset, right.value()); moved && base != left)
    return add(mul(base, right), *moved);
  if (left == 0)
    return left;
  if (is(left, Op::Mul) && (*this)[left].operands[1].isKnown())
    if (const std::optional<Integer> factor = modestProduct((*this)[left].operands[1].value(), right.value()))
      return mul((*this)[left].operands[0], *factor);
  return make({Op::Mul}, {left, right});
}

/// Nothing unless the form of the term shows that it is a multiple of the divisor, which is positive.
std::optional<Term> Terms::quotient(Term term, Integer divisor) {
  const auto [base, offset] = split(term);
  if (offset % divisor != 0)
    return std::nullopt;
  if (base == 0)
    return offset / divisor;
  const Node &node = (*this)[base];
  if (node.op() != Op::Mul || !node.operands[1].isKnown() || node.operands[1].value() % divisor != 0)
    return std::nullopt;
  return add(mul(node.operands[0], node.operands[1].value() / divisor), offset / divisor);
}

Term Terms::divide(Op op, Term left, Term right) {
  if (isChoiceOfConstants(right))
    return mapChoice(right, [&](Term divisor) { return divide(op, left, divisor); });
  if (!right.isKnown())
    return make({op}, {left, right});
  if (left.isKnown() || right == 0)
    return evaluate({op}, {left.isKnown() ? left.value() : 0, right.value()});
  if (right == 1)
    return op == Op::Div ? left : 0;
  if (const std::optional<Term> exact = right.value() > 0 ? quotient(left, right.value()) : std::nullopt)
    return op == Op::Div ? *exact : 0;
  if (exponentOf(right) && (range(left).low >= 0 || congruence(left).isMultipleOf(right.value())))
    return op == Op::Div ? floorDivide(left, right) : modulo(left, right);
  return make({op}, {left, right});
}

Term Terms::floorDivide(Term left, Term right) {
  if (left.isKnown() && right.isKnown())
    return ir::applyOperation(ir::Op::FloorDiv, {}, left.value(), right.value());
  if (is(right, Op::PowerOfTwo))
    return make({Op::ShiftRight}, {left, right});
  if (isChoiceOfConstants(right))
    return mapChoice(right, [&](Term divisor) { return floorDivide(left, divisor); });
  if (const std::optional<unsigned> shift = exponentOf(right); shift && range(left).isFinite()) {
    if (const std::optional<Term> exact = quotient(left, right.value()))
      return *exact;
    const unsigned kept = width(left) > *shift ? width(left) - *shift : 1;
    return wrap(ir::Type::machine(kept, range(left).low < 0), slice(left, *shift, kept));
  }
  const Term step = ite(atMost(0, divide(Op::Rem, left, right)), 0, ite(atMost(0, right), 1, -1));
  return sub(divide(Op::Div, left, right), step);
}

Term Terms::modulo(Term left, Term right) {
  if (left.isKnown() && right.isKnown())
    return ir::applyOperation(ir::Op::Mod, {}, left.value(), right.value());
  if (const std::optional<unsigned> bits = exponentOf(right); bits && *bits < 100)
    return slice(left, 0, *bits);
  const Term rest = divide(Op::Rem, left, right);
  return ite(atMost(0, rest), rest, ite(atMost(0, right), add(rest, right), sub(rest, right)));
}

} // namespace unheap::bounded
