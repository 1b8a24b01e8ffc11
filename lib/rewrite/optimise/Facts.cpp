#include "Facts.h"

#include "regions/Arithmetic.h"

namespace unheap::optimise {
namespace {

bool isPositiveConstant(const Expr &expr) { return expr.isConstant() && expr.value() > 0; }

} // namespace

Facts::Facts(const Program &program, std::size_t count) : program_(program), variables_(count) {
  if (program.level != Level::Objects)
    return;
  for (const Region &region : program.regions)
    variables_[region.counter].isCounter = true;
}

void Facts::rewind(Mark mark) {
  for (; variableLog_.size() > mark.variables; variableLog_.pop_back())
    variables_[variableLog_.back().first] = std::move(variableLog_.back().second);
  for (; termLog_.size() > mark.terms; termLog_.pop_back()) {
    auto &[term, old] = termLog_.back();
    if (old.time == 0)
      terms_.erase(term);
    else
      terms_[term] = std::move(old);
  }
}

Facts::Knowledge &Facts::edit(VarId id) {
  variableLog_.emplace_back(id, variables_[id]);
  return variables_[id];
}

void Facts::forget(VarId id) {
  Knowledge &known = edit(id);
  known = {.setAt = ++now_, .isCounter = known.isCounter, .isNonNegative = known.isNonNegative};
}

void Facts::equate(VarId id, const Expr &value) { edit(id).equal = {value, now_}; }

bool Facts::isCopyOf(VarId copy, VarId original) const {
  const Timed &equal = variables_[copy].equal;
  return equal.time != 0 && equal.value.isVariable() && equal.value.variable() == original &&
         isUnchangedSince(equal.value, equal.time);
}

void Facts::restrict(const Expr &variable, Interval range) {
  if (variable.isVariable())
    restrict(variable.variable(), range);
}

void Facts::restrict(VarId id, Interval range) {
  Interval old = rangeOf(id);
  range = meet(old, Interval::between(range.low, range.high));
  // An empty range means that no run comes here; the old one is then as true.
  if (!range.isEmpty() && range != old)
    edit(id).range = range;
}

void Facts::remember(const Expr &term, const Expr &value) {
  Timed &entry = terms_[term];
  termLog_.emplace_back(term, entry);
  entry = {value, now_};
}

std::optional<Expr> Facts::recall(const Expr &term) const {
  auto found = terms_.find(term);
  if (found == terms_.end() || !isUnchangedSince(term, found->second.time) ||
      !isUnchangedSince(found->second.value, found->second.time))
    return std::nullopt;
  return found->second.value;
}

bool Facts::isUnchangedSince(const Expr &expr, std::uint32_t time) const {
  if (expr.operands().empty())
    return !expr.isVariable() || variables_[expr.variable()].setAt <= time;
  bool unchanged = true;
  forEachVariable(expr, [&](VarId id) { unchanged &= variables_[id].setAt <= time; });
  return unchanged;
}

/// A counter only grows, so `p <= counter` stays true. This form of it does not lapse with the counter.
std::optional<Expr> Facts::lastingForm(const Expr &condition) const {
  if (condition.op() != Op::LessEqual || !condition.operand(1).isVariable() ||
      !variables_[condition.operand(1).variable()].isCounter)
    return std::nullopt;
  return application(condition.operand(1).symbol(), {condition.operand(0)});
}

void Facts::assume(const Expr &condition, bool holds) {
  if (condition.isConstant())
    return;
  if (condition.op() == Op::Not)
    return assume(condition.operand(0), !holds);
  if (condition.op() == (holds ? Op::And : Op::Or)) {
    for (const Expr &operand : condition.operands())
      assume(operand, holds);
    return;
  }
  remember(holds ? lastingForm(condition).value_or(condition) : condition, boolean(holds));
  if (condition.operands().size() != 2 || condition.operand(0).sort() != Sort::Int)
    return;
  const Expr &left = condition.operand(0), &right = condition.operand(1);
  if (condition.op() != Op::Equal) {
    assumeOrder(holds ? left : right, holds ? right : left, (condition.op() == Op::Less) == holds ? 1 : 0);
  } else if (holds) {
    assumeOrder(left, right, 0);
    assumeOrder(right, left, 0);
  } else {
    assumeUnequal(left, right);
  }
}

void Facts::assumeOrder(const Expr &low, const Expr &high, Integer gap) {
  restrict(low, {.high = (rangeOf(high) - Interval::of(gap)).high});
  restrict(high, {.low = (rangeOf(low) + Interval::of(gap)).low});
}

void Facts::assumeUnequal(const Expr &variable, const Expr &other) {
  Interval range = rangeOf(variable), excluded = rangeOf(other);
  if (excluded.isSingleton())
    restrict(variable, {range.low + (range.low == excluded.low), range.high - (range.high == excluded.low)});
}

Interval Facts::rangeOf(VarId id) const {
  Interval possible = Interval::of(program_.variables[id].type);
  return meet(variables_[id].range, {variables_[id].isNonNegative ? 0 : possible.low, possible.high});
}

// Knowing more here would change the lowered programs, of which saved proofs speak.
Interval Facts::rangeOf(const Expr &expr, int depth) const {
  if (expr.isConstant())
    return Interval::of(expr.value());
  if (expr.isVariable())
    return rangeOf(expr.variable());
  if (depth == 0)
    return Interval::of(expr.type());
  auto operand = [&](std::size_t index) { return rangeOf(expr.operand(index), depth - 1); };
  Op op = expr.op();
  if (op == Op::Ite)
    return join(operand(1), operand(2));
  bool dividesByConstant =
      (op == Op::Div || op == Op::FloorDiv || op == Op::Rem || op == Op::Mod) && isPositiveConstant(expr.operand(1));
  if (op != Op::Add && op != Op::Sub && op != Op::Mul && !dividesByConstant)
    return Interval::of(expr.type());
  Interval left = operand(0);
  if (op == Op::Rem)
    left = left.low >= 0 ? Interval{.low = 0} : Interval{};
  return rangeOfOperation(op, expr.type(), left, operand(1));
}

Expr Facts::decided(const Expr &comparison) const {
  auto truth = truthOfComparison(comparison.op(), rangeOf(comparison.operand(0)) - rangeOf(comparison.operand(1)));
  return truth ? boolean(*truth) : comparison;
}

Expr Facts::simplifiedNode(const Expr &node) const {
  if (node.isVariable()) {
    const Knowledge &known = variables_[node.variable()];
    if (known.range.isSingleton())
      return constant(known.range.low);
    if (known.equal.time != 0 && isUnchangedSince(known.equal.value, known.equal.time))
      return known.equal.value;
  }
  if (node.op() == Op::Wrap)
    return rangeOf(node.operand(0)).fits(node.type()) ? node.operand(0) : node;
  if (node.op() == Op::Mod && isPositiveConstant(node.operand(1))) {
    Interval range = rangeOf(node.operand(0));
    if (range.isFinite() && range.isWithin({0, node.operand(1).value() - 1}))
      return node.operand(0);
  }
  Expr result = cancelFactors(node);
  if (result.sort() != Sort::Bool || result.isConstant() || result.op() == Op::Not)
    return result;
  if (std::optional<Expr> known = recall(result))
    return *known;
  if (std::optional<Expr> lasting = lastingForm(result); lasting && recall(*lasting))
    return boolean(true);
  return result.operands().size() == 2 && result.operand(0).sort() == Sort::Int ? decided(result) : result;
}

Expr Facts::simplified(const Expr &expr) const {
  return transform(expr, [&](const Expr &node) { return simplifiedNode(node); });
}

} // namespace unheap::optimise
