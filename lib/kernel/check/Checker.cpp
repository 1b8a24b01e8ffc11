#include "unheap/kernel/check/Checker.h"

#include "unheap/kernel/check/Conditions.h"
#include "unheap/kernel/smt/Solver.h"
#include "unheap/support/Overloaded.h"

namespace unheap::check {
namespace {

/// About a minute for one goal.
constexpr unsigned hornClauseWork = 60'000'000;

/// `work` limits each goal, unless it is 0.
Judgement decide(Conditions conditions, unsigned work) {
  if (conditions.misfit)
    return {.rejection = conditions.misfit};
  smt::Solver context;
  for (const Query &query : conditions.queries) {
    smt::Solver solver = context.sibling();
    solver.limitWork(work);
    for (const ir::Expr &premise : query.premises)
      solver.add(premise);
    for (const Query::Goal &goal : query.goals) {
      solver.push();
      solver.add(goal.failure);
      if (smt::Result result = solver.check(); result != smt::Result::Unsatisfiable)
        return {.rejection = goal.fault + (result == smt::Result::Unknown ? ", or is too hard for the solver" : "")};
      solver.pop();
    }
  }
  return {.assumptions = std::move(conditions.assumptions)};
}

} // namespace

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  return std::visit([&](const auto &argument) { return conditionsOf(program, properties, argument); }, proof.argument);
}

Judgement checkHorn(const ir::Program &program, ir::PropertySet properties, const proof::HornProof &proof) {
  return decide(conditionsOf(program, properties, proof), hornClauseWork);
}

Judgement checkInvariants(const ir::Program &program, ir::PropertySet properties, const proof::InvariantProof &proof) {
  return decide(conditionsOf(program, properties, proof), 0);
}

Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  return std::visit(
      Overloaded{[&](const proof::BoundProof &bound) { return checkBound(program, properties, bound); },
                 [&](const proof::HornProof &horn) { return checkHorn(program, properties, horn); },
                 [&](const proof::InvariantProof &loops) { return checkInvariants(program, properties, loops); }},
      proof.argument);
}

} // namespace unheap::check
