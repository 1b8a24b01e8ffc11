// Assumptions, failures, and what is due when runs end.
#include "Executor.h"
#include "Leaks.h"

namespace unheap::bounded {

using ir::Property;

void Executor::assume(Term condition) {
  if (condition == 1)
    return;
  isRunning_ = isRunning_ && state_.knowledge.narrow(condition, Interval::of(1));
  state_.guard = guards_.extended(state_.guard, condition);
}

void Executor::fail(Term condition, bool isViolation, const std::string &message) {
  const Term failure = terms_.both(guard(), condition);
  if (failure == 0)
    return;
  formula_.failures.push_back({failure, isViolation, location_, message});
  if (!isViolation)
    return assume(terms_.negate(condition));
  formula_.violated = terms_.either(formula_.violated, failure);
  isRunning_ = isRunning_ && state_.knowledge.narrow(condition, Interval::of(0));
}

void Executor::require(Term condition, Property property, const char *message) {
  if (condition == 1)
    return;
  const bool isChecked = properties_.contains(property);
  fail(terms_.negate(condition), isChecked,
       isChecked ? std::string(nameOf(property)) + " may fail: " + message : "an access may be invalid");
}

void Executor::checkForLoss(Term condition, bool isFinal) {
  if (!properties_.contains(Property::ValidMemtrack))
    return;
  std::vector<Value> roots = state_.globals;
  llvm::append_range(roots, state_.locals);
  for (const Activation *each = activation_; each != nullptr; each = each->caller)
    llvm::append_range(roots, each->callersLocals);
  const Term isLost = losesBlock(state_, roots, terms_, blocks_, isFinal);
  if (const Term failure = terms_.both(guard(), terms_.both(condition, isLost)); failure != 0) {
    // Its symbols are the solver's to choose, so nothing can be learnt from its absence.
    formula_.failures.push_back({failure, true, location_, "valid-memtrack may fail: a block is lost"});
    formula_.violated = terms_.either(formula_.violated, failure);
  }
}

void Executor::finish(Term condition) {
  checkForLoss(condition, true);
  if (properties_.contains(Property::ValidMemcleanup)) {
    Term isAnyLeft = 0;
    for (const auto &[block, object] : state_.objects)
      if (blocks_[block].allocation->storage == ir::Storage::Heap)
        isAnyLeft = terms_.either(isAnyLeft, object->isLive);
    fail(terms_.both(condition, isAnyLeft), true, "valid-memcleanup may fail: a block is never freed");
  }
  assume(terms_.negate(condition));
}

void Executor::execute(const ir::Assume &statement) {
  const Term condition = simplified(number(statement.condition));
  if (condition != 1)
    checkForLoss(terms_.negate(condition), false);
  assume(condition);
}

void Executor::execute(const ir::Assert &statement) {
  const Term condition = simplified(number(statement.condition));
  if (condition == 1)
    return;
  const Property property = statement.property;
  if (properties_.contains(property) || property == Property::ValidDeref || property == Property::ValidFree) {
    require(condition, property, statement.message.c_str());
  } else if (property == Property::UnreachCall) {
    finish(terms_.negate(condition));
  } else if (property == Property::NoOverflow) {
    checkForLoss(terms_.negate(condition), false);
    assume(condition);
  }
}

void Executor::execute(const ir::AssumePredicate &statement) {
  fail(1, false,
       "an unrolling says nothing about the predicate '" + program_.predicates[statement.predicate].name + "'");
}

} // namespace unheap::bounded
