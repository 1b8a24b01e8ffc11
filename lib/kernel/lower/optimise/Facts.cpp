#include "Facts.h"

#include "Arithmetic.h"

namespace unheap::lower {
namespace {

constexpr Integer noBound = Facts::infinity;
constexpr Interval anyInteger{-noBound, noBound};

bool isFinite(Interval range) { return -noBound < range.low && range.high < noBound; }
bool isWithin(Interval range, Integer low, Integer high) { return low <= range.low && range.high <= high; }

Interval clamped(Interval range) {
  return {std::clamp(range.low, -noBound, noBound - 1), std::clamp(range.high, 1 - noBound, noBound)};
}

Interval rangeOfSum(Interval left, Interval right) {
  return clamped({left.low == -noBound || right.low == -noBound ? -noBound : left.low + right.low,
                  left.high == noBound || right.high == noBound ? noBound : left.high + right.high});
}

Interval rangeOfProduct(Interval left, Interval right) {
  if (!isFinite(left) || !isFinite(right))
    return left.low >= 0 && right.low >= 0 ? Interval{0, noBound} : anyInteger;
  Interval result{noBound, -noBound};
  for (Integer first : {left.low, left.high}) {
    for (Integer second : {right.low, right.high}) {
      Integer product = 0;
      if (__builtin_mul_overflow(first, second, &product))
        return anyInteger;
      result = {std::min(result.low, product), std::max(result.high, product)};
    }
  }
  return clamped(result);
}

Interval rangeOfType(Type type) { return type.isMachine() ? clamped({type.min(), type.max()}) : anyInteger; }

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
  range = clamped({std::max(old.low, range.low), std::min(old.high, range.high)});
  // An empty range means that no run comes here; the old one is then as true.
  if (range.low <= range.high && (range.low != old.low || range.high != old.high))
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
  restrict(low, {-noBound, rangeOfSum(rangeOf(high), {-gap, -gap}).high});
  restrict(high, {rangeOfSum(rangeOf(low), {gap, gap}).low, noBound});
}

void Facts::assumeUnequal(const Expr &variable, const Expr &other) {
  Interval range = rangeOf(variable), excluded = rangeOf(other);
  if (excluded.low == excluded.high)
    restrict(variable, {range.low + (range.low == excluded.low), range.high - (range.high == excluded.low)});
}

Interval Facts::rangeOf(VarId id) const {
  Interval known = variables_[id].range, type = rangeOfType(program_.variables[id].type);
  return {std::max(known.low, variables_[id].isNonNegative ? 0 : type.low), std::min(known.high, type.high)};
}

Interval Facts::rangeOf(const Expr &expr, int depth) const {
  if (expr.isConstant())
    return clamped({expr.value(), expr.value()});
  if (expr.isVariable())
    return rangeOf(expr.variable());
  if (depth == 0)
    return rangeOfType(expr.type());
  auto operand = [&](std::size_t index) { return rangeOf(expr.operand(index), depth - 1); };
  switch (expr.op()) {
  case Op::Add:
    return rangeOfSum(operand(0), operand(1));
  case Op::Sub: {
    Interval right = operand(1);
    return rangeOfSum(operand(0), {-right.high, -right.low});
  }
  case Op::Mul:
    return rangeOfProduct(operand(0), operand(1));
  case Op::Ite: {
    Interval first = operand(1), second = operand(2);
    return {std::min(first.low, second.low), std::max(first.high, second.high)};
  }
  case Op::Div:
  case Op::FloorDiv:
    if (Interval dividend = operand(0); isPositiveConstant(expr.operand(1)) && isFinite(dividend))
      return {applyOperation(expr.op(), {}, dividend.low, expr.operand(1).value()),
              applyOperation(expr.op(), {}, dividend.high, expr.operand(1).value())};
    break;
  case Op::Rem:
  case Op::Mod:
    if (isPositiveConstant(expr.operand(1))) {
      Integer most = expr.operand(1).value() - 1;
      return clamped({expr.op() == Op::Mod || operand(0).low >= 0 ? 0 : -most, most});
    }
    break;
  default:
    break;
  }
  return rangeOfType(expr.type());
}

Expr Facts::decided(const Expr &comparison) const {
  Interval right = rangeOf(comparison.operand(1));
  Interval difference = rangeOfSum(rangeOf(comparison.operand(0)), {-right.high, -right.low});
  Integer highestTrue = comparison.op() == Op::Less ? -1 : 0;
  Integer lowestTrue = comparison.op() == Op::Equal ? 0 : -noBound;
  if (isWithin(difference, lowestTrue, highestTrue))
    return boolean(true);
  return difference.low > highestTrue || difference.high < lowestTrue ? boolean(false) : comparison;
}

Expr Facts::simplifiedNode(const Expr &node) const {
  if (node.isVariable()) {
    const Knowledge &known = variables_[node.variable()];
    if (known.range.low == known.range.high)
      return constant(known.range.low);
    if (known.equal.time != 0 && isUnchangedSince(known.equal.value, known.equal.time))
      return known.equal.value;
  }
  if (node.op() == Op::Wrap) {
    Interval range = rangeOf(node.operand(0));
    return isFinite(range) && isWithin(range, node.type().min(), node.type().max()) ? node.operand(0) : node;
  }
  if (node.op() == Op::Mod && isPositiveConstant(node.operand(1))) {
    Interval range = rangeOf(node.operand(0));
    if (isFinite(range) && isWithin(range, 0, node.operand(1).value() - 1))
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

} // namespace unheap::lower
