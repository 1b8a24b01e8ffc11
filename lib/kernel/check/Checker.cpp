#include "unheap/kernel/check/Checker.h"

#include "unheap/kernel/smt/Solver.h"

namespace unheap::check {
namespace {

ir::Program approximated(ir::Program program) {
  approximate(program);
  return program;
}

} // namespace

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

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  if (const auto *bound = std::get_if<proof::BoundProof>(&proof.argument))
    return bound->isMerged ? conditionsOfUnrolling(program, properties, bound->bound)
                           : conditionsOf(program, properties, *bound);
  if (const auto *invariants = std::get_if<proof::InvariantProof>(&proof.argument))
    return conditionsOf(program, properties, *invariants);
  if (const auto *shapes = std::get_if<proof::ShapeProof>(&proof.argument))
    return conditionsOf(approximated(program), properties, *shapes);
  return {.misfit = std::get<proof::ForeignProof>(proof.argument).kind == proof::ForeignProof::Horn
                        ? "a Horn proof rests on the encoder, which is outside the kernel; use 'unheap check'"
                        : "invariants of version 1 rest on the optimiser, which is outside the kernel; use 'unheap "
                          "check', or run 'unheap verify' for a new proof"};
}

std::vector<std::string> allAssumptions(const ir::Program &program, ir::PropertySet properties,
                                        const std::vector<std::string> &ofEvidence) {
  std::vector<std::string> assumptions;
  if (!properties.contains(ir::Property::NoOverflow))
    assumptions.emplace_back("no signed overflow");
  for (const auto &more : {textsOf(program.assumptions), ofEvidence})
    for (const std::string &assumption : more)
      if (!llvm::is_contained(assumptions, assumption))
        assumptions.push_back(assumption);
  return assumptions;
}

std::string evidenceOf(const proof::Proof &proof) {
  if (const auto *bound = std::get_if<proof::BoundProof>(&proof.argument))
    return bound->isMerged ? "checked proof that every run ends without a violation, by unrolling the whole program"
                           : "checked proof that every path ends, without a violation, within bound " +
                                 std::to_string(bound->bound);
  if (std::holds_alternative<proof::ShapeProof>(proof.argument))
    return "checked proof by shapes, in separation logic";
  return std::get<proof::InvariantProof>(proof.argument).summaries.empty()
             ? "checked proof by loop invariants"
             : "checked proof by loop invariants and function summaries";
}

Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  if (const auto *shapes = std::get_if<proof::ShapeProof>(&proof.argument))
    return checkShapes(approximated(program), properties, *shapes);
  const auto *bound = std::get_if<proof::BoundProof>(&proof.argument);
  if (bound != nullptr && bound->isMerged)
    return checkUnrolling(program, properties, bound->bound);
  return bound != nullptr ? checkBound(program, properties, *bound) : decide(conditionsOf(program, properties, proof));
}

} // namespace unheap::check
