#include "Integers.h"

namespace unheap::bounded {

using ir::Expr;

Expr Integers::takeFacts(Blocks &blocks) {
  std::vector<Expr> facts;
  while (symbolsWithFacts_ < symbols_.size()) {
    const Term symbol = symbols_[symbolsWithFacts_++];
    const Expr variable = translate(symbol);
    facts.push_back(inRange(variable.type(), variable) && truth(blocks.factsAbout(symbol, placed_)));
  }
  return allOf(facts);
}

std::optional<Expr> Integers::find(Term symbol) const {
  const auto found = built_.find(symbol.id());
  return found != built_.end() ? std::optional(found->second) : std::nullopt;
}

/// What `use` makes of a factor or a divisor. That is linear if it can be tried for each value.
Expr Integers::byCases(Term term, llvm::function_ref<Expr(const Expr &)> use) {
  constexpr Integer mostCases = 16;
  const Interval range = terms_.range(term);
  if (term.isKnown() || range.high - range.low >= mostCases) {
    areLinear_ &= term.isKnown() || terms_.is(term, Op::PowerOfTwo);
    return use(number(term));
  }
  Expr result = use(ir::constant(range.high));
  for (Integer value = range.low; value < range.high; ++value)
    result = ite(equal(number(term), ir::constant(value)), use(ir::constant(value)), result);
  return result;
}

/// A condition where the node is one, and otherwise an integer.
Expr Integers::translate(Term term) {
  if (term.isKnown())
    return ir::constant(term.value());
  if (const auto found = built_.find(term.id()); found != built_.end())
    return found->second;
  const Expr expr = build(term);
  return built_[term.id()] = expr;
}

Expr Integers::number(Term term) {
  const Expr expr = translate(term);
  return expr.sort() == ir::Sort::Bool ? toInteger(expr) : expr;
}

Expr Integers::build(Term term) {
  const Node &node = terms_[term];
  const auto [first, second, third] = node.operands;
  const unsigned count = node.operation.count;
  if (node.op() == Op::Not || node.op() == Op::And)
    return node.op() == Op::Not ? !truth(first) : truth(first) && truth(second);
  if (node.op() == Op::Ite)
    return terms_.isCondition(term) ? ite(truth(first), truth(second), truth(third))
                                    : ite(truth(first), number(second), number(third));
  const Expr left = number(first), right = number(second);
  auto bitwise = [&](ir::Op op) {
    const unsigned width = std::max(terms_.width(first), terms_.width(second)) + 1;
    hasFailed_ |= width > 100;
    areLinear_ &= terms_[term].operands[1].isKnown();
    return ir::bitwise(op, ir::Type::machine(std::min(width, 100U), true), left, right);
  };
  switch (node.op()) {
  case Op::Symbol:
    symbols_.push_back(term);
    return variable(static_cast<ir::VarId>(term.id()), ir::Type::machine(count, node.operation.first != 0));
  case Op::Add:
    return left + right;
  case Op::Sub:
    return left - right;
  case Op::Mul:
    if (terms_.is(first, Op::PowerOfTwo) ||
        (!second.isKnown() && terms_.width(first) < terms_.width(second) && !terms_.is(second, Op::PowerOfTwo)))
      return byCases(first, [&](const Expr &factor) { return right * factor; });
    return byCases(second, [&](const Expr &factor) { return left * factor; });
  case Op::Div:
    return byCases(second, [&](const Expr &divisor) { return divide(left, divisor); });
  case Op::Rem:
    return byCases(second, [&](const Expr &divisor) { return remainder(left, divisor); });
  case Op::BitAnd:
    return bitwise(ir::Op::BitAnd);
  case Op::BitOr:
    return bitwise(ir::Op::BitOr);
  case Op::BitXor:
    return bitwise(ir::Op::BitXor);
  case Op::PowerOfTwo:
    return twoToThe(left);
  case Op::ShiftRight:
    return floorDivide(left, right);
  case Op::Slice:
  case Op::Signed:
    return wrap(ir::Type::machine(count, node.op() == Op::Signed),
                floorDivide(left, ir::constant(powerOfTwo(node.operation.first))));
  case Op::Concat:
    return (left * ir::constant(powerOfTwo(count))) + right;
  case Op::Equal:
    return equal(left, right);
  case Op::AtMost:
    return lessEqual(left, right);
  default:
    hasFailed_ = true;
    return ir::constant(0);
  }
}

} // namespace unheap::bounded
