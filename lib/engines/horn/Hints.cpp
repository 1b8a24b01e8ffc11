#include "Hints.h"

#include "unheap/kernel/smt/Solver.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::horn {
namespace {

using Fact = Derivation::Fact;
using Step = Derivation::Step;

ir::Expr matches(const chc::Atom &atom, const Fact &fact) {
  if (atom.relation != fact.relation)
    return ir::boolean(false);
  std::vector<ir::Expr> equalities;
  for (auto [argument, value] : llvm::zip_equal(atom.arguments, fact.arguments))
    if (value)
      equalities.push_back(
          ir::equal(argument, argument.sort() == ir::Sort::Bool ? ir::boolean(*value != 0) : ir::constant(*value)));
  return ir::allOf(equalities);
}

/// The condition under which the step is a use of the clause.
ir::Expr isUseOf(const Step &step, const chc::Clause &clause) {
  if (clause.head.has_value() != step.conclusion.has_value())
    return ir::boolean(false);
  std::vector<ir::Expr> parts = clause.constraints;
  if (clause.head)
    parts.push_back(matches(*clause.head, *step.conclusion));
  for (const chc::Atom &premise : clause.premises) {
    std::vector<ir::Expr> choices;
    choices.reserve(step.premises.size());
    for (const Fact &fact : step.premises)
      choices.push_back(matches(premise, fact));
    parts.push_back(ir::anyOf(choices));
  }
  return ir::allOf(parts);
}

} // namespace

std::vector<Integer> inputsIn(const Derivation &derivation, const chc::System &system) {
  std::vector<Integer> values;
  smt::Solver solver;
  for (const Step &step : derivation.steps) {
    auto used = llvm::find_if(system.clauses, [&](const chc::Clause &clause) {
      ir::Expr condition = isUseOf(step, clause);
      return !condition.isFalse() && solver.check({condition}) == smt::Result::Satisfiable;
    });
    if (used == system.clauses.end())
      continue;
    for (const ir::Expr &variable : chc::variablesOf(*used))
      if (system.variables[variable.variable()].isInput && variable.sort() == ir::Sort::Int)
        values.push_back(solver.valueOf(variable));
  }
  return values;
}

} // namespace unheap::horn
