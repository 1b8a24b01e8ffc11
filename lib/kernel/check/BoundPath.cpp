#include "BoundPath.h"

#include <algorithm>

namespace unheap::check {
namespace {

bool isUnknown(const ir::Expr &node) { return node.isVariable() || node.op() == ir::Op::Apply; }

} // namespace

void BoundPath::addRange(const ir::Expr &fact) {
  if (!fact.isTrue())
    steps_.push_back({fact, true});
}

void BoundPath::count(const Step &step, int change) {
  if (step.isRange)
    return;
  if (change > 0)
    conditions_.insert(step.condition);
  else
    conditions_.erase(step.condition);
  ir::forEachNode(step.condition, [&](const ir::Expr &node) {
    if (!isUnknown(node))
      return;
    occurrences_[node] += change;
    if (occurrences_[node] == 0)
      occurrences_.erase(node);
  });
}

void BoundPath::add(const ir::Expr &condition) {
  if (condition.isTrue() || conditions_.contains(condition))
    return;
  steps_.push_back({condition});
  count(steps_.back(), 1);
}

void BoundPath::truncate(std::size_t length) {
  for (; steps_.size() > length; steps_.pop_back())
    count(steps_.back(), -1);
  for (; stepsInSolver_ > length; --stepsInSolver_)
    solver_.pop();
}

bool BoundPath::mayHold(const ir::Expr &condition) {
  for (; stepsInSolver_ < steps_.size(); ++stepsInSolver_) {
    solver_.push();
    solver_.add(steps_[stepsInSolver_].condition);
  }
  solver_.push();
  solver_.add(condition);
  smt::Result result = solver_.check();
  solver_.pop();
  return result != smt::Result::Unsatisfiable;
}

void BoundPath::record(Query::Goal goal) {
  Query &query = queries_->emplace_back(Query{.goals = {std::move(goal)}});
  for (const Step &step : steps_)
    query.premises.push_back(step.condition);
}

bool BoundPath::mayFail(const ir::Expr &failure, llvm::function_ref<std::string()> fault) {
  if (isRuledOut(failure))
    return false;
  if (queries_ != nullptr)
    record({failure, fault()});
  return mayHold(failure);
}

bool BoundPath::isWorthExploring(const ir::Expr &condition) {
  if (condition.isConstant())
    return condition.isTrue();
  bool isConstrained = false;
  ir::forEachNode(condition,
                  [&](const ir::Expr &node) { isConstrained |= isUnknown(node) && occurrences_.contains(node); });
  if (isRuledOut(condition))
    return false;
  if (!isConstrained || conditions_.contains(condition) || mayHold(condition))
    return true;
  if (queries_ != nullptr)
    record({condition, "a run takes a branch that was left out"});
  return false;
}

} // namespace unheap::check
