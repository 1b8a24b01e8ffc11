#include "Units.h"

#include "Kinds.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/separation/Linear.h"

namespace unheap::shape {
namespace {

using ir::Expr;
using ir::Op;

/// Each costs a round of every loop that counts.
constexpr std::size_t mostLimits = 10;
constexpr Integer largestDivisor = 64;

std::pair<Integer, unsigned> keyOf(Integer offset, ir::Type type) { return {offset, (type.bits + 7U) / 8U}; }

Expr unwrapped(const Expr &expr) { return expr.op() == Op::Wrap ? unwrapped(expr.operand(0)) : expr; }

std::vector<Integer> thresholdsFrom(std::set<Integer> limits, bool grows) {
  while (limits.size() > mostLimits)
    limits.erase(std::next(limits.begin(), mostLimits / 2));
  limits.insert({-1, 0, 1});
  // These leave room to double a count, or to multiply it by the size of an element.
  if (grows)
    limits.insert({powerOfTwo(24), powerOfTwo(30) - 1});
  return {limits.begin(), limits.end()};
}

} // namespace

Units::Units(const ir::Program &program)
    : program_(program), classes_(program.variables.size() + program.functions.size()), copies_(classes_) {
  // The last round, which changes nothing, notes the traits of the classes as they end up.
  for (std::size_t round = 0, before = 0; round < 2 || before != computed_.size(); ++round) {
    before = computed_.size();
    traits_.clear();
    divisions_.clear();
    for (const ir::Function &function : program.functions)
      forEachStatement(function.body, [&](const ir::Stmt &statement) { study(function, statement); });
  }
  std::set<Integer> all;
  for (Traits &traits : llvm::make_second_range(traits_)) {
    traits.thresholds = thresholdsFrom(traits.limits, traits.grows);
    all.merge(traits.limits);
  }
  all_ = thresholdsFrom(all, false);
  // An integer in a pointer is mostly an `int`, and must be known to be when it comes out again.
  all_.insert(all_.begin(), INT32_MIN);
  all_.push_back(INT32_MAX);
}

unsigned Units::fieldAt(const Expr &pointer, ir::Type type) {
  Integer offset = pointer.op() == Op::Advance ? separation::Linear::of(pointer.operand(1)).constant : 0;
  unsigned next = program_.variables.size() + program_.functions.size() + fields_.size();
  classes_.grow(next + 1);
  copies_.grow(next + 1);
  return fields_.try_emplace(keyOf(offset, type), next).first->second;
}

std::optional<unsigned> Units::unitOf(const Expr &expr) {
  if (expr.isVariable())
    return expr.sort() == ir::Sort::Int ? std::optional<unsigned>(indexOf(expr.variable())) : std::nullopt;
  if (expr.sort() != ir::Sort::Int || expr.op() == Op::BlockOf || expr.op() == Op::OffsetOf)
    return std::nullopt;
  std::optional<unsigned> unit;
  for (const Expr &operand : expr.operands())
    if (std::optional<unsigned> other = unitOf(operand))
      unit = unit ? classes_.join(*unit, *other) : *other;
  if (!unit)
    return unit;
  const Expr &last = expr.operands().back();
  traitsOf(*unit).grows |= expr.op() == Op::Mul || (expr.op() == Op::Add && !last.isConstant());
  if (expr.op() == Op::Rem || expr.op() == Op::Mod || expr.op() == Op::BitAnd) {
    traitsOf(*unit).modulus = last.isConstant() ? last.value() : 0;
    if (last.isConstant())
      traitsOf(*unit).limits.insert(last.value() - 1);
  }
  traitsOf(*unit).isMasked |= expr.op() == Op::BitAnd && !last.isConstant();
  traitsOf(*unit).isFactor |= expr.op() == Op::Mul && !last.isConstant();
  noteDivision(expr);
  if (expr.op() == Op::Sub && expr.operand(0).isConstant() && expr.operand(0).value() < powerOfTwo(30))
    traitsOf(*unit).limits.insert(expr.operand(0).value());
  return unit;
}

void Units::noteDivision(const Expr &expr) {
  bool isRemainder = expr.op() == Op::Rem || expr.op() == Op::Mod;
  if ((!isRemainder && expr.op() != Op::Div && expr.op() != Op::FloorDiv) || !expr.operand(1).isConstant())
    return;
  separation::Linear dividend = separation::Linear::of(unwrapped(expr.operand(0)));
  Division division{expr.operand(1).value(), isRemainder ? 0 : dividend.constant, isRemainder};
  // Halving is mostly a search, whose quotients nothing keeps.
  if (division.divisor <= 2 || division.divisor > largestDivisor || division.shift < 0 ||
      division.shift >= division.divisor || dividend.summands.size() != 1)
    return;
  if (Expr term = unwrapped(dividend.summands.front().term); term.isVariable()) {
    std::vector<Division> &known = divisions_[copies_.findLeader(indexOf(term.variable()))];
    if (!llvm::is_contained(known, division))
      known.push_back(division);
  }
}

void Units::compare(const Expr &comparison) {
  std::optional<unsigned> left = unitOf(comparison.operand(0)), right = unitOf(comparison.operand(1));
  if (!left && !right && comparison.operand(0).sort() != ir::Sort::Int)
    return;
  // One that is compared with a pointer's number, and so has no class, still counts for `unknown`.
  Traits &traits =
      traitsOf(left && right ? classes_.join(*left, *right) : left.value_or(right.value_or(program_.variables.size())));
  if (const Expr &limit = comparison.operand(1); comparison.op() == Op::Less && comparison.operand(0).isVariable() &&
                                                 limit.isConstant() && limit.value() > 1 &&
                                                 limit.value() < shortestArray)
    smallCounters_.insert(comparison.operand(0).variable());
  traits.isOrdered |= comparison.op() != Op::Equal;
  for (const Expr &operand : comparison.operands()) {
    if (!operand.isConstant() || operand.value() >= powerOfTwo(30) || operand.value() <= -powerOfTwo(30))
      continue;
    Integer value = operand.value();
    bool isRight = &operand != &comparison.operand(0);
    if (comparison.op() == Op::Equal)
      traits.cases.insert(value);
    if (comparison.op() != Op::Equal || value > 3)
      traits.limits.insert({value, value + ((comparison.op() == Op::LessEqual) == isRight ? 1 : -1)});
  }
}

bool Units::isComputed(const Expr &expr) const {
  if (expr.isVariable())
    return computed_.contains(indexOf(expr.variable()));
  if (expr.op() == Op::Ite)
    return isComputed(expr.operand(1)) || isComputed(expr.operand(2));
  return expr.op() == Op::Wrap ? isComputed(expr.operand(0)) : !expr.isConstant() && expr.sort() != ir::Sort::Bool;
}

void Units::flow(unsigned target, const Expr &value) {
  if (std::optional<unsigned> source = unitOf(value))
    classes_.join(target, *source);
  if (Expr copied = unwrapped(value); copied.isVariable() && copied.sort() == ir::Sort::Int)
    copies_.join(target, indexOf(copied.variable()));
  if (isComputed(value))
    computed_.insert(target);
}

void Units::flow(unsigned target, unsigned source) {
  classes_.join(target, source);
  copies_.join(target, source);
  if (computed_.contains(source))
    computed_.insert(target);
}

void Units::study(const ir::Function &function, const ir::Stmt &statement) {
  auto resultOf = [&](const ir::Function &callee) {
    return program_.variables.size() + (&callee - &*program_.functions.begin());
  };
  const auto *check = statement.as<ir::Assert>();
  forEachExpr(statement, [&](const Expr &expr) {
    forEachNode(expr, [&](const Expr &node) {
      bool isComparison = node.op() == Op::Less || node.op() == Op::LessEqual || node.op() == Op::Equal;
      if (isComparison && (check == nullptr || check->property == ir::Property::UnreachCall))
        compare(node);
      // Scaling an index to bytes says nothing of the index.
      if (node.op() == Op::Advance)
        for (separation::Linear sum = separation::Linear::of(node.operand(1)); const auto &summand : sum.summands)
          unitOf(summand.term);
    });
  });
  if (const auto *assignment = statement.as<ir::Assign>()) {
    flow(indexOf(assignment->target), assignment->value);
  } else if (const auto *load = statement.as<ir::Load>()) {
    if (ir::Type type = program_.variables[load->target].type; !type.isPointer())
      flow(indexOf(load->target), fieldAt(load->pointer, type));
  } else if (const auto *store = statement.as<ir::Store>(); store != nullptr && !store->type.isPointer()) {
    flow(fieldAt(store->pointer, store->type), store->value);
  } else if (const auto *call = statement.as<ir::Call>()) {
    const ir::Function &callee = program_.functions[call->callee];
    for (auto [parameter, argument] : llvm::zip(callee.parameters, call->arguments))
      flow(indexOf(parameter), argument);
    if (call->result)
      flow(indexOf(*call->result), resultOf(callee));
  } else if (const auto *exit = statement.as<ir::Return>(); exit != nullptr && exit->value) {
    flow(resultOf(function), *exit->value);
  } else if (const auto *allocation = statement.as<ir::Allocate>()) {
    unitOf(allocation->size);
  } else {
    forEachTarget(statement, [&](ir::VarId target) {
      if (program_.variables[target].type.bits != 1)
        computed_.insert(indexOf(target));
    });
  }
}

Quantity Units::quantityOf(unsigned member) const {
  unsigned leader = classes_.findLeader(member);
  auto known = traits_.find(leader);
  Quantity quantity{computed_.contains(member) ? Quantity::Number : Quantity::Flag, leader + 1};
  if (auto divisions = divisions_.find(copies_.findLeader(member)); divisions != divisions_.end())
    quantity.divisions = divisions->second;
  if (known == traits_.end())
    return quantity;
  const Traits &traits = known->second;
  bool isSelector = !traits.isOrdered && !traits.grows && traits.cases.size() >= 3;
  return {isSelector ? Quantity::Flag : quantity.role,
          quantity.unit,
          &traits.thresholds,
          traits.grows,
          traits.modulus,
          traits.isMasked,
          traits.isFactor,
          quantity.divisions};
}

bool Units::hasField(Integer offset, ir::Type type) const { return fields_.contains(keyOf(offset, type)); }

Quantity Units::ofField(Integer offset, ir::Type type) const {
  auto known = fields_.find(keyOf(offset, type));
  return known != fields_.end() ? quantityOf(known->second) : unknown();
}

} // namespace unheap::shape
