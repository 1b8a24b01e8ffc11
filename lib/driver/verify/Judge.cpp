#include "Judge.h"

#include "Words.h"
#include "unheap/driver/evidence/Counterexample.h"
#include "unheap/driver/verify/Proofs.h"
#include "unheap/engines/search/Search.h"
#include "unheap/support/Error.h"
#include "unheap/support/Overloaded.h"

namespace unheap::verify {
namespace {

Result refusal(std::string reason) { return {.verdict = {.outcome = Outcome::Unknown, .reason = std::move(reason)}}; }

/// "Safe", unless it rests on memory safety and a run shows that the program has none.
Result safeUnder(const engine::Problem &problem, const std::vector<ir::Assumption> &assumptions) {
  if (const auto access = includesMemorySafety(assumptions) ? search::findInvalidAccess(problem) : std::nullopt) {
    const Event event = eventAt(problem.program, access->location, access->message);
    Result result = refusal("it assumes memory safety, which fails at " + eventText(event));
    result.verdict.invalidAccess = event;
    return result;
  }
  return {.verdict = {.outcome = Outcome::Safe, .assumptions = textsOf(assumptions)}};
}

Result judgeProof(const engine::Problem &problem, proof::Proof proof, bool showInvariants) {
  Judgement judgement = verify::checkProof(problem.program, problem.properties, proof);
  if (judgement.rejection)
    return refusal(*judgement.rejection);
  Result result = safeUnder(problem, judgement.assumptions);
  if (result.verdict.outcome != Outcome::Safe)
    return result;
  proof.properties = problem.properties;
  result.proof = proof::serialise(proof);
  result.verdict.checked = true;
  result.verdict.evidence = judgement.evidence;
  try {
    if (showInvariants)
      result.verdict.invariants = verify::showInvariants(problem.program, proof);
  } catch (const Error &error) {
    result.verdict.notes.push_back(std::string("the invariants cannot be shown: ") + error.what());
  }
  return result;
}

Result judgeClaim(const engine::Problem &problem, const engine::UncheckedClaim &claim) {
  Result result = safeUnder(problem, claim.assumptions);
  if (result.verdict.outcome == Outcome::Safe)
    result.verdict.evidence = "none: an outside verifier says so, and unheap has not checked it";
  return result;
}

Violation violationOf(const ir::Program &program, const evidence::Counterexample &bug) {
  Violation violation{bug.violation.property, eventAt(program, bug.violation.location, bug.violation.message),
                      bug.inputs.values};
  for (const evidence::TraceStep &step : bug.trace)
    violation.steps.push_back(eventAt(program, step.location, step.text));
  return violation;
}

Result judgeInputs(const engine::Problem &problem, const interp::Inputs &inputs, const Hooks &hooks) {
  const ir::Program &program = problem.program;
  const evidence::Replay replay = evidence::replay(program, problem.properties, inputs);
  if (!replay.counterexample)
    return refusal(replay.rejection);
  const evidence::Counterexample &bug = *replay.counterexample;

  Result result{.verdict = {.outcome = Outcome::Unsafe,
                            .checked = true,
                            .violation = violationOf(program, bug),
                            .trace = evidence::showTrace(program, bug)}};
  if (bug.invalidAccess)
    result.verdict.invalidAccess = eventAt(program, bug.invalidAccess->location, bug.invalidAccess->message);
  for (const Exhibitor &exhibitor : hooks.exhibitors) {
    try {
      result.exhibits.push_back(exhibitor(program, bug));
    } catch (const Error &error) { // The bug is no less real.
      result.exhibits.push_back({.warnings = {error.what()}});
    }
  }
  return result;
}

} // namespace

Result judge(const engine::Problem &problem, const engine::Answer &answer, const VerifyOptions &options,
             const Hooks &hooks) {
  return std::visit(Overloaded{
                        [&](const proof::Proof &proof) { return judgeProof(problem, proof, options.showInvariants); },
                        [&](const interp::Inputs &inputs) { return judgeInputs(problem, inputs, hooks); },
                        [&](const engine::UncheckedClaim &claim) { return judgeClaim(problem, claim); },
                        [&](const engine::Undecided &undecided) { return refusal(undecided.reason); },
                    },
                    answer);
}

} // namespace unheap::verify
