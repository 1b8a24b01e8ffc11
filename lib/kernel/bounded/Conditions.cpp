// Comparisons, connectives and choices.
#include "Terms.h"

namespace unheap::bounded {

Term Terms::negate(Term condition) {
  if (condition.isKnown())
    return condition == 0 ? 1 : 0;
  return is(condition, Op::Not) ? (*this)[condition].operands[0] : make({Op::Not}, {condition});
}

Term Terms::both(Term left, Term right) {
  if (left > right) // Nodes come before constants, and a node after its operands.
    std::swap(left, right);
  if (right.isKnown() || left == right)
    return right == 0 ? right : left;
  auto areOpposite = [&](Term first, Term second) {
    return (is(first, Op::Not) && (*this)[first].operands[0] == second) ||
           (is(second, Op::Not) && (*this)[second].operands[0] == first);
  };
  if (areOpposite(left, right))
    return 0;
  if (is(right, Op::And)) {
    const auto [first, second, unused] = (*this)[right].operands;
    if (left == first || left == second)
      return right;
    if (areOpposite(left, first) || areOpposite(left, second))
      return 0;
  }
  return make({Op::And}, {left, right});
}

Term Terms::ite(Term condition, Term whenTrue, Term whenFalse) {
  if (condition.isKnown() || whenTrue == whenFalse)
    return condition == 0 ? whenFalse : whenTrue;
  if (is(condition, Op::Not))
    return ite((*this)[condition].operands[0], whenFalse, whenTrue);
  if (is(whenTrue, Op::Ite) && (*this)[whenTrue].operands[0] == condition)
    return ite(condition, (*this)[whenTrue].operands[1], whenFalse);
  if (is(whenFalse, Op::Ite) && (*this)[whenFalse].operands[0] == condition)
    return ite(condition, whenTrue, (*this)[whenFalse].operands[2]);
  if (isCondition(whenTrue) && isCondition(whenFalse)) {
    if (whenTrue.isKnown())
      return whenTrue == 1 ? either(condition, whenFalse) : both(negate(condition), whenFalse);
    if (whenFalse.isKnown())
      return whenFalse == 1 ? implies(condition, whenTrue) : both(condition, whenTrue);
  }
  return make({Op::Ite}, {condition, whenTrue, whenFalse});
}

/// The term is a node without a constant summand.
Term Terms::compareWithConstant(Op op, Term term, Integer constant) {
  const Node &node = (*this)[term];
  if (op == Op::Equal && !node.congruence.contains(constant))
    return 0;
  auto truthFor = [&](Term value) { return rangeOf({op}, {range(value), Interval::of(constant)}); };
  if (const Interval truth = truthFor(term); truth.isSingleton())
    return truth.low;
  if (isCondition(term))
    return constant == 1 ? term : negate(term);
  if (isChoiceOfConstants(term))
    return mapChoice(term, [&](Term leaf) { return compare(op, leaf, constant); });

  const auto [first, second, third] = node.operands;
  if (node.op() == Op::Mul && second.isKnown() && second.value() > 0) {
    if (op == Op::Equal && constant % second.value() != 0)
      return 0;
    return compare(op, first, ir::applyOperation(ir::Op::FloorDiv, {}, constant, second.value()));
  }
  if (node.op() == Op::Sub)
    return compare(op, first, add(second, constant));
  if (node.op() == Op::Ite && truthFor(second).isSingleton() && truthFor(third).isSingleton())
    return ite(first, truthFor(second).low, truthFor(third).low);
  return make({op}, {term, constant});
}

Term Terms::compare(Op op, Term left, Term right) {
  const auto [first, firstOffset] = split(left);
  const auto [second, secondOffset] = split(right);
  const Integer excess = firstOffset - secondOffset;
  if (first == second)
    return evaluate({op}, {excess, 0});
  if (!Interval::of(excess).isFinite())
    return make({op}, {left, right});
  if (second == 0)
    return compareWithConstant(op, first, -excess);
  if (first == 0)
    return op == Op::Equal ? compareWithConstant(op, second, excess)
                           : negate(compareWithConstant(op, second, excess - 1));

  // The older node comes first, so that a comparison and its opposite are one node.
  if (second < first)
    return op == Op::Equal ? compare(op, right, left) : negate(compare(op, add(second, 1 - excess), first));
  if (const Node &node = (*this)[first];
      node.op() == Op::Mul && node.operands[1].isKnown() && node.operands[1].value() > 0) {
    const Integer factor = node.operands[1].value();
    if (const std::optional<Term> other = quotient(second, factor)) {
      if (op == Op::Equal && excess % factor != 0)
        return 0;
      return compare(op, node.operands[0], add(*other, ir::applyOperation(ir::Op::FloorDiv, {}, -excess, factor)));
    }
  }
  if (op == Op::Equal && excess == 0 && isCondition(first) && isCondition(second))
    return ite(first, second, negate(second));
  return make({op}, {add(first, excess), second});
}

} // namespace unheap::bounded
