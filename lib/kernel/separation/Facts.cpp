// Assuming conditions, and asking about them.
#include "unheap/kernel/separation/Facts.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/STLExtras.h>

namespace unheap::separation {

using ir::Interval;
using ir::Op;

namespace {

bool isComparison(const Expr &expr) {
  return (expr.op() == Op::Equal || expr.op() == Op::Less || expr.op() == Op::LessEqual) &&
         expr.operand(0).sort() == ir::Sort::Int;
}

const Expr &atomOf(const Expr &condition) { return condition.op() == Op::Not ? condition.operand(0) : condition; }

/// The values of its left side for which a comparison with a constant holds, if they are an interval.
std::optional<Interval> rangeWhere(const Expr &condition) {
  const Expr &atom = atomOf(condition);
  bool holds = condition.op() != Op::Not;
  if (!isComparison(atom) || !atom.operand(1).isConstant() || (atom.op() == Op::Equal && !holds))
    return std::nullopt;
  Integer bound = atom.operand(1).value();
  if (bound < -powerOfTwo(96) || bound > powerOfTwo(96))
    return std::nullopt;
  if (atom.op() == Op::Equal)
    return Interval::of(bound);
  bound -= atom.op() == Op::Less ? 1 : 0;
  return holds ? Interval{.high = bound} : Interval{.low = bound + 1};
}

bool isConjunction(const Expr &expr) {
  return expr.op() == Op::And || (expr.op() == Op::Not && expr.operand(0).op() == Op::Or);
}

bool isRange(const Expr &premise) {
  return premise.op() == Op::LessEqual && (premise.operand(0).isConstant() || premise.operand(0).isVariable()) &&
         premise.operand(1).operands().empty();
}

Interval scaled(Interval range, Integer factor) {
  if (factor < 0)
    return scaled({-range.high, -range.low}, -factor);
  auto scale = [&](Integer end) {
    Integer product = 0;
    bool isOpen = end == Interval::infinity || end == -Interval::infinity;
    if (isOpen || __builtin_mul_overflow(end, factor, &product))
      return end < 0 ? -Interval::infinity : Interval::infinity;
    return product;
  };
  return Interval::between(scale(range.low), scale(range.high));
}

} // namespace

Expr Facts::fresh(Interval range) {
  symbols_.push_back({range});
  return symbol(symbols_.size() - 1);
}

Facts::Fact Facts::factOf(const Expr &formula) {
  Fact fact{formula};
  forEachVariable(formula, [&](ir::VarId id) { fact.symbols.push_back(indexOf(id)); });
  return fact;
}

std::optional<Expr> Facts::meaningOf(const Expr &term) const {
  return term.isVariable() ? symbols_[term.symbol()].meaning : std::nullopt;
}

Interval Facts::rangeOf(const Linear &sum) const {
  Interval range = Interval::of(sum.constant);
  for (const auto &[term, factor] : sum.summands)
    range = range + scaled(term.isVariable() ? symbols_.at(term.symbol()).range : Interval{}, factor);
  return range;
}

/// Gives `sum <= constant` or `sum == constant`, or its negation, where the sum's first factor is positive.
Expr Facts::compare(Op op, const Expr &left, const Expr &right) const {
  Linear sum = Linear::ofDifference(left, right);
  if (std::optional<bool> truth = truthOfComparison(op, rangeOf(sum)))
    return ir::boolean(*truth);
  for (auto *summand = sum.summands.begin(); summand != sum.summands.end();) {
    Interval range = rangeOf(summand->term * ir::constant(summand->factor));
    sum.constant += range.isSingleton() ? range.low : 0;
    summand = range.isSingleton() ? sum.summands.erase(summand) : summand + 1;
  }
  if (sum.summands.empty())
    return ir::boolean(applyOperation(op, {}, sum.constant, 0) != 0);
  Integer limit = -std::exchange(sum.constant, 0) - (op == Op::Less ? 1 : 0);
  Integer divisor = sum.commonFactor();
  bool isFlipped = sum.summands.front().factor < 0;
  for (Linear::Summand &summand : sum.summands)
    summand.factor /= isFlipped ? -divisor : divisor;
  Integer bound = applyOperation(Op::FloorDiv, {}, limit, divisor);
  if (op == Op::Equal)
    return limit % divisor != 0 ? ir::boolean(false) : equal(sum.expr(), ir::constant(isFlipped ? -bound : bound));
  return isFlipped ? !lessEqual(sum.expr(), ir::constant(-bound - 1)) : lessEqual(sum.expr(), ir::constant(bound));
}

/// True or false where one fact says so of a simplified condition.
Expr Facts::recall(const Expr &condition) const {
  if (condition.isConstant())
    return condition;
  const Expr &asked = atomOf(condition);
  std::optional<Interval> wanted = rangeWhere(asked);
  for (const std::shared_ptr<const Fact> &fact : facts_) {
    const Expr &atom = atomOf(fact->formula);
    if (atom == asked)
      return ir::boolean(fact->formula == condition);
    if (!wanted || !isComparison(atom) || atom.operand(0) != asked.operand(0))
      continue;
    if (std::optional<Interval> known = rangeWhere(fact->formula)) {
      if (known->isWithin(*wanted) || meet(*known, *wanted).isEmpty())
        return ir::boolean(known->isWithin(*wanted) == (asked == condition));
    }
  }
  return condition;
}

Expr Facts::simplify(const Expr &condition) const {
  if (condition.isConstant())
    return condition;
  if (isComparison(condition))
    return recall(compare(condition.op(), condition.operand(0), condition.operand(1)));
  llvm::SmallVector<Expr> operands;
  for (const Expr &operand : condition.operands())
    operands.push_back(simplify(operand));
  Expr simple = withOperands(condition, operands);
  return condition.op() == Op::Not ? simple : recall(simple);
}

Expr Facts::breachOf(const Expr &premise, const Expr &goal) const {
  if (premise.isConstant() || goal.isConstant())
    return premise && !goal;
  Facts given = *this;
  given.assume(premise);
  return premise && !given.simplify(goal);
}

/// Returns whether the ranges now say all that the simplified condition does.
bool Facts::narrow(const Expr &condition) {
  bool holds = condition.op() != Op::Not;
  const Expr &atom = holds ? condition : condition.operand(0);
  if (!isComparison(atom) || !atom.operand(0).isVariable() || !Interval::of(atom.operand(1).value()).isFinite())
    return false;
  Interval &range = symbols_[atom.operand(0).symbol()].range;
  Integer bound = atom.operand(1).value();
  if (atom.op() == Op::LessEqual)
    (holds ? range.high : range.low) = holds ? bound : bound + 1;
  else if (holds)
    range = Interval::of(bound);
  else if (range.low == bound || range.high == bound)
    range = range.low == bound ? Interval{bound + 1, range.high} : Interval{range.low, bound - 1};
  else
    return false;
  return !symbols_[atom.operand(0).symbol()].definition;
}

void Facts::assume(const Expr &condition) {
  // A conjunct can make the next ones simpler, and a simplified condition can turn out to be a conjunction.
  Expr simple = isConjunction(condition) ? condition : simplify(condition);
  if (isConjunction(simple)) {
    bool isDenial = simple.op() == Op::Not;
    for (const Expr &operand : (isDenial ? simple.operand(0) : simple).operands())
      assume(isDenial ? !operand : operand);
    return;
  }
  isAbsurd_ |= simple.isFalse();
  if (simple.isConstant() || narrow(simple))
    return;
  // A fact about a defined symbol is one about its operands too.
  Fact fact = factOf(simple);
  for (std::size_t next = 0; next < fact.symbols.size(); ++next)
    if (const auto &definition = symbols_[fact.symbols[next]].definition)
      for (std::uint32_t operand : definition->symbols)
        if (!llvm::is_contained(fact.symbols, operand))
          fact.symbols.push_back(operand);
  facts_.push_back(std::make_shared<const Fact>(std::move(fact)));
}

std::vector<Expr> Facts::bearingOn(llvm::ArrayRef<Expr> exprs) const {
  llvm::BitVector matters(symbols_.size()), isTaken(facts_.size());
  for (const Expr &expr : exprs)
    forEachVariable(expr, [&](ir::VarId id) { matters.set(indexOf(id)); });
  for (std::size_t before = 0; std::exchange(before, matters.count()) != matters.count();) {
    for (int number = matters.find_last(); number >= 0; number = matters.find_prev(number))
      if (symbols_[number].definition)
        for (std::uint32_t operand : symbols_[number].definition->symbols)
          matters.set(operand);
    for (auto [number, fact] : llvm::enumerate(facts_)) {
      if (isTaken[number] || llvm::none_of(fact->symbols, [&](std::uint32_t other) { return matters[other]; }))
        continue;
      isTaken.set(number);
      for (std::uint32_t other : fact->symbols)
        matters.set(other);
    }
  }
  std::vector<Expr> formulas;
  for (unsigned number : isTaken.set_bits())
    formulas.push_back(facts_[number]->formula);
  for (unsigned number : matters.set_bits()) {
    const Symbol &known = symbols_[number];
    if (known.range.low > -Interval::infinity)
      formulas.push_back(lessEqual(ir::constant(known.range.low), symbol(number)));
    if (known.range.high < Interval::infinity)
      formulas.push_back(lessEqual(symbol(number), ir::constant(known.range.high)));
    if (known.definition)
      formulas.push_back(known.definition->formula);
  }
  return formulas;
}

bool Facts::areConsistentAbout(const Expr &expr) const {
  std::vector<Expr> premises = bearingOn({expr});
  return !isAbsurd_ && (llvm::all_of(premises, isRange) ||
                        prover_->check(std::move(premises), ir::boolean(true)) != smt::Result::Unsatisfiable);
}

bool Facts::allows(const Expr &condition) const {
  Expr goal = simplify(condition);
  if (isAbsurd_ || goal.isConstant())
    return !isAbsurd_ && goal.isTrue();
  std::vector<Expr> premises = bearingOn({goal});
  // Where only ranges bear on one comparison, they would have decided it. To allow too much is safe.
  if (isComparison(atomOf(goal)) && llvm::all_of(premises, isRange))
    return true;
  return prover_->check(std::move(premises), goal) != smt::Result::Unsatisfiable;
}

} // namespace unheap::separation
