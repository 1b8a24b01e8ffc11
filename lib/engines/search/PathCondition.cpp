#include "PathCondition.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace unheap::search {
namespace {

using ir::Expr;
using ir::Interval;
using ir::Op;

constexpr unsigned solverUnitsPerQuery = 3'000'000;
constexpr std::uint64_t stepsPerQuery = 2'000;
constexpr std::uint64_t stepsPerConstraint = 100;
constexpr std::uint64_t stepsPerUndecidedQuery = 10'000'000;
constexpr int largeTreeSize = 32;

/// Sums of such products cannot overflow.
std::optional<Integer> modestProduct(Integer left, Integer right) {
  Integer product = 0;
  return !__builtin_mul_overflow(left, right, &product) && Interval::of(product).isFinite() ? std::optional(product)
                                                                                            : std::nullopt;
}

bool fits(std::optional<Interval> range, ir::Type type) { return range && range->fits(type); }

bool isIntegerComparison(const Expr &expr) {
  return (expr.op() == Op::Equal && expr.operand(0).sort() == ir::Sort::Int) || expr.op() == Op::Less ||
         expr.op() == Op::LessEqual;
}

} // namespace

PathSolver::PathSolver() { solver_.limitWork(solverUnitsPerQuery); }

smt::Result PathSolver::check(const std::vector<Expr> &constraints) {
  std::size_t shared = std::ranges::mismatch(asserted_, constraints).in1 - asserted_.begin();
  for (; asserted_.size() > shared; asserted_.pop_back())
    solver_.pop();
  for (const Expr &constraint : llvm::drop_begin(constraints, shared)) {
    solver_.push();
    solver_.add(constraint);
    asserted_.push_back(constraint);
  }
  smt::Result result = solver_.check();
  work_ += (result == smt::Result::Unknown ? stepsPerUndecidedQuery : stepsPerQuery) +
           (stepsPerConstraint * constraints.size());
  return result;
}

// ---- Symbols ----

Term PathCondition::draw(std::optional<ir::Origin> origin, ir::Type type) {
  ir::Type symbolType = type.isPointer()              ? ir::Type::machine(32, true)
                        : type.sort == ir::Sort::Bool ? ir::Type::machine(1, false)
                                                      : type;
  Domain domain(type.isPointer() ? Interval{-INT32_MAX, 0} : Interval{symbolType.min(), symbolType.max()});
  Expr symbol = ir::variable(static_cast<ir::VarId>(symbols_.size()), symbolType);
  symbols_.add({symbol, domain, 0, origin});
  return type.sort == ir::Sort::Bool ? ir::toCondition(symbol) : symbol;
}

Term PathCondition::abbreviate(const Term &term, ir::Type type) {
  if (term.isKnown() || ir::hasAtMostNodes(term.asInteger(), largeTreeSize))
    return term;
  bool isCondition = type.sort == ir::Sort::Bool;
  Expr value = isCondition ? ir::toInteger(term.asCondition()) : term.asInteger();
  std::optional<Interval> range = rangeOf(value);
  if (type.isMachine() && !fits(range, type))
    range = Interval{type.min(), type.max()};
  if (!range)
    return term;
  Expr symbol = ir::variable(static_cast<ir::VarId>(symbols_.size()), type.isMachine() ? type : ir::Type::unbounded());
  symbols_.add({symbol, Domain(*range), modelValue(value), std::nullopt});
  addConstraint(ir::equal(symbol, value));
  return isCondition ? ir::toCondition(symbol) : symbol;
}

interp::Inputs PathCondition::inputs() const {
  interp::Inputs inputs;
  for (ir::VarId id : symbols_.ids())
    if (const Symbol &symbol = symbols_[id]; symbol.origin)
      (symbol.origin == ir::Origin::Input ? inputs.values : inputs.uninitialised).push_back(symbol.model);
  return inputs;
}

Integer PathCondition::modelValue(const Expr &expr) const {
  auto holds = [&](const Expr &condition) { return modelValue(condition) != 0; };
  switch (expr.op()) {
  case Op::Constant:
    return expr.value();
  case Op::Variable:
    return symbols_[expr.variable()].model;
  case Op::Not:
    return !holds(expr.operand(0));
  case Op::And:
    return std::ranges::all_of(expr.operands(), holds);
  case Op::Or:
    return std::ranges::any_of(expr.operands(), holds);
  case Op::Ite:
    return modelValue(expr.operand(holds(expr.operand(0)) ? 1 : 2));
  default:
    return ir::applyOperation(expr.op(), expr.type(), modelValue(expr.operand(0)),
                              expr.operands().size() > 1 ? modelValue(expr.operand(1)) : 0);
  }
}

// ---- Reasoning without the solver ----

std::optional<Interval> PathCondition::rangeOf(const Expr &expr) const {
  if (expr.isConstant())
    return Interval::of(expr.value()).ifFinite();
  if (expr.isVariable())
    return symbols_[expr.variable()].domain.bounds();
  auto operand = [&](std::size_t index) {
    return index < expr.operands().size() ? rangeOf(expr.operand(index)).value_or(Interval{}) : Interval::of(0);
  };
  if (expr.op() == Op::Ite)
    return join(operand(1), operand(2)).ifFinite();
  Interval left = operand(0), right = operand(1);
  // Here a product might be taken modulo 2^128.
  if (left.isSingleton() && right.isSingleton() && expr.op() != Op::Mul)
    return Interval::of(ir::applyOperation(expr.op(), expr.type(), left.low, right.low)).ifFinite();
  return rangeOfOperation(expr.op(), expr.type(), left, right).ifFinite();
}

Term PathCondition::wrap(ir::Type type, const Term &term) const {
  if (term.isKnown())
    return type.wrap(term.number());
  return fits(rangeOf(term.asInteger()), type) ? term : Term(ir::wrap(type, term.asInteger()));
}

std::optional<Linear> PathCondition::linearOf(const Expr &expr) const {
  if (expr.op() != Op::Add && expr.op() != Op::Sub && expr.op() != Op::Mul) {
    std::optional<Interval> range = rangeOf(expr);
    if (range && range->low == range->high)
      return Linear{.offset = range->low};
    if (expr.op() == Op::Wrap && fits(rangeOf(expr.operand(0)), expr.type()))
      return linearOf(expr.operand(0));
    return expr.isVariable() ? std::optional(Linear{expr.variable(), 1, 0}) : std::nullopt;
  }
  std::optional<Linear> left = linearOf(expr.operand(0));
  std::optional<Linear> right = left ? linearOf(expr.operand(1)) : std::nullopt;
  if (!right || (left->scale != 0 && right->scale != 0 && (expr.op() == Op::Mul || left->symbol != right->symbol)))
    return std::nullopt;
  ir::VarId symbol = left->scale != 0 ? left->symbol : right->symbol;
  if (expr.op() != Op::Mul) {
    Integer sign = expr.op() == Op::Add ? 1 : -1;
    return Linear{symbol, left->scale + (sign * right->scale), left->offset + (sign * right->offset)};
  }
  std::optional<Integer> scale = modestProduct(left->scale + right->scale, (left->scale != 0 ? right : left)->offset);
  std::optional<Integer> offset = modestProduct(left->offset, right->offset);
  return scale && offset ? std::optional(Linear{symbol, *scale, *offset}) : std::nullopt;
}

std::optional<Restriction> PathCondition::restrictionOf(const Expr &condition, bool holds) const {
  using Relation = Restriction::Relation;
  std::optional<Linear> difference =
      isIntegerComparison(condition) ? linearOf(condition.operand(0) - condition.operand(1)) : std::nullopt;
  if (!difference || difference->scale == 0)
    return std::nullopt;
  if (condition.op() == Op::Equal)
    return Restriction{*difference, holds ? Relation::Zero : Relation::NotZero};
  auto [symbol, scale, offset] = *difference;
  if (condition.op() == Op::Less)
    ++offset;
  return Restriction{holds ? Linear{symbol, scale, offset} : Linear{symbol, -scale, 1 - offset}, Relation::NotPositive};
}

std::optional<bool> PathCondition::truthOfComparison(const Expr &comparison) const {
  if (std::optional<Interval> range = rangeOf(comparison.operand(0) - comparison.operand(1)))
    if (std::optional<bool> truth = ir::truthOfComparison(comparison.op(), *range))
      return truth;
  if (std::optional<Restriction> equality =
          comparison.op() == Op::Equal ? restrictionOf(comparison, true) : std::nullopt) {
    Domain domain = symbols_[equality->value.symbol].domain;
    domain.restrict(*equality);
    if (domain.isEmpty())
      return false;
  }
  return std::nullopt;
}

std::optional<bool> PathCondition::quickTruth(const Expr &condition) const {
  if (condition.isConstant())
    return condition.isTrue();
  if (condition.op() == Op::Not) {
    std::optional<bool> truth = quickTruth(condition.operand(0));
    return truth ? std::optional(!*truth) : std::nullopt;
  }
  if (condition.op() == Op::And || condition.op() == Op::Or) {
    bool deciding = condition.op() == Op::Or;
    bool areAllKnown = true;
    for (const Expr &operand : condition.operands()) {
      std::optional<bool> truth = quickTruth(operand);
      if (truth == deciding)
        return deciding;
      areAllKnown &= truth.has_value();
    }
    if (areAllKnown)
      return !deciding;
  }
  if (std::optional<bool> truth = isIntegerComparison(condition) ? truthOfComparison(condition) : std::nullopt)
    return truth;
  for (const Expr &constraint : constraints_)
    if (bool isNegated = constraint.op() == Op::Not; (isNegated ? constraint.operand(0) : constraint) == condition)
      return !isNegated;
  return std::nullopt;
}

// ---- Adding conditions ----

void PathCondition::addConstraint(const Expr &constraint) {
  ir::forEachVariable(constraint, [&](ir::VarId id) {
    if (Symbol &symbol = symbols_.change(id); !std::exchange(symbol.isInConstraints, true))
      constraints_.push_back(symbol.domain.membership(symbol.variable));
  });
  constraints_.push_back(constraint);
}

bool PathCondition::add(const Expr &condition, bool holds) {
  if (condition.op() == Op::Not)
    return add(condition.operand(0), !holds);
  if (std::optional<bool> truth = quickTruth(condition))
    return *truth == holds;
  if (condition.op() == (holds ? Op::And : Op::Or))
    return std::ranges::all_of(condition.operands(), [&](const Expr &operand) { return add(operand, holds); });

  Expr constraint = holds ? condition : !condition;
  std::optional<Restriction> restriction = restrictionOf(condition, holds);
  if (!restriction) {
    addConstraint(constraint);
    return true;
  }
  Symbol &symbol = symbols_.change(restriction->value.symbol);
  if (symbol.isInConstraints)
    addConstraint(constraint);
  symbol.domain.restrict(*restriction);
  if (symbol.domain.isEmpty())
    return false;
  if (!symbol.isInConstraints && !symbol.domain.contains(symbol.model))
    symbol.model = symbol.domain.sample();
  return true;
}

smt::Result PathCondition::assume(const Expr &condition, PathSolver &solver) {
  std::size_t oldCount = constraints_.size();
  if (!add(condition, true))
    return smt::Result::Unsatisfiable;
  if (llvm::all_of(llvm::drop_begin(constraints_, oldCount), [&](const Expr &added) { return modelValue(added) != 0; }))
    return smt::Result::Satisfiable;
  smt::Result result = solver.check(constraints_);
  if (result == smt::Result::Satisfiable)
    for (ir::VarId id : symbols_.ids())
      if (symbols_[id].isInConstraints)
        symbols_.change(id).model = solver.valueOf(symbols_[id].variable);
  return result;
}

} // namespace unheap::search
