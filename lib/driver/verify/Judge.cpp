#include "Judge.h"

#include "Shorten.h"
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

/// A file that cannot be made leaves the verdict as it is.
template <typename Maker, typename Evidence>
std::vector<Exhibit> exhibitsOf(const std::vector<Maker> &makers, const ir::Program &program,
                                const Evidence &evidence) {
  std::vector<Exhibit> exhibits;
  for (const Maker &maker : makers) {
    try {
      exhibits.push_back(maker(program, evidence));
    } catch (const Error &error) {
      exhibits.push_back({.warnings = {error.what()}});
    }
  }
  return exhibits;
}

Result judgeProof(const Setting &setting, proof::Proof proof) {
  const engine::Problem &problem = setting.problem;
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
  result.exhibits = exhibitsOf(setting.hooks.proofExhibitors, problem.program, proof);
  try {
    if (setting.options.showInvariants)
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
  for (const evidence::TraceStep &call : bug.calls)
    violation.calls.push_back(eventAt(program, call.location, call.text));
  return violation;
}

Result judgeInputs(const Setting &setting, const interp::Inputs &inputs) {
  const engine::Problem &problem = setting.problem;
  const ir::Program &program = problem.program;
  const evidence::Replay replay =
      evidence::replay(program, problem.properties, setting.isProbe ? inputs : withFewerCalls(problem, inputs));
  if (!replay.counterexample)
    return refusal(replay.rejection);
  const evidence::Counterexample &bug = *replay.counterexample;

  Result result{.verdict = {.outcome = Outcome::Unsafe,
                            .checked = true,
                            .violation = violationOf(program, bug),
                            .trace = evidence::showTrace(program, bug)}};
  if (bug.invalidAccess)
    result.verdict.invalidAccess = eventAt(program, bug.invalidAccess->location, bug.invalidAccess->message);
  result.exhibits = exhibitsOf(setting.hooks.exhibitors, program, bug);
  return result;
}

} // namespace

Result judge(const Setting &setting, const engine::Answer &answer) {
  return std::visit(Overloaded{
                        [&](const proof::Proof &proof) { return judgeProof(setting, proof); },
                        [&](const interp::Inputs &inputs) { return judgeInputs(setting, inputs); },
                        [&](const engine::UncheckedClaim &claim) { return judgeClaim(setting.problem, claim); },
                        [&](const engine::Undecided &undecided) { return refusal(undecided.reason); },
                    },
                    answer);
}

} // namespace unheap::verify
