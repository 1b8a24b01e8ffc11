// The learner's luck varies widely with its first guesses, so it starts over, with other runs and languages and more
// patience, rather than going on for ever.
#include "unheap/engines/learn/Learn.h"

#include "Learner.h"
#include "Owners.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <utility>

namespace unheap::learn {
namespace {

constexpr unsigned firstRuns = 400;
constexpr std::size_t firstClausesPerLoop = 80;
/// After this many rounds, a language that fails outright is not tried again.
constexpr unsigned roundsBeforeGivingUp = 2;

struct Strategy {
  std::string description;
  std::vector<Breadth> breadths;
  std::uint64_t seed = 0;
  bool linkGhosts = false;
};

/// Samples are of the lowered program, whose inputs are no longer the user's. A bug needs a run of the original.
std::optional<interp::Inputs> findFailingRun(const engine::Problem &problem) {
  constexpr unsigned runs = 5000;
  interp::Interpreter interpreter(problem.program);
  std::vector<Integer> constants = interp::constantsOf(problem.program);
  for (unsigned run = 0; run < runs; ++run) {
    interp::RandomSource source(constants, run);
    interp::Outcome outcome = interpreter.run(source, {.properties = problem.properties, .maxSteps = 60'000});
    if (outcome.isCounterexample())
      return outcome.inputs;
  }
  return std::nullopt;
}

proof::InvariantProof proofOf(const vc::System &system, const Learner &learner, const vc::Ownership &ownership) {
  proof::InvariantProof proof;
  proof.loops.resize(system.loopCount());
  for (std::size_t loop = 0; loop < system.loopCount(); ++loop)
    for (const ir::Expr &clause : learner.invariant(loop))
      proof.loops[loop].clauses.push_back(system.logic().toText(clause));
  for (std::size_t loop = 0; loop < ownership.owners.size(); ++loop)
    for (const ir::Root &owner : ownership.owners[loop])
      proof.loops[loop].owners.push_back(owner.name);
  for (vc::FieldRef field : ownership.fields)
    proof.owningFields.push_back(system.logic().nameOf(field));
  return proof;
}

std::variant<proof::InvariantProof, Obstacle> learnOnce(const vc::System &system, const Samples &samples,
                                                        Breadth breadth, std::size_t mostClauses,
                                                        const engine::Progress &progress) {
  Learner learner(system, samples, breadth, mostClauses);
  std::optional<Obstacle> obstacle = learner.showSafety(progress);
  if (obstacle)
    return *obstacle;
  if (!system.tracksObjects())
    return proofOf(system, learner, {});
  for (const vc::Ownership &ownership : guessOwnerships(system, samples)) {
    obstacle = learner.show(ownership, progress);
    if (!obstacle)
      return proofOf(system, learner, ownership);
  }
  return *obstacle;
}

engine::Answer learnWith(const Strategy &strategy, LearnOptions options, const engine::Problem &problem,
                         const engine::Progress &progress) {
  const lower::LoweringOptions lowering{.properties = problem.properties, .assumeNonNull = true};
  const vc::System system(problem.program, lowering, strategy.linkGhosts);
  std::uint64_t seed = strategy.seed;
  std::string reason;
  std::vector<Breadth> breadths = strategy.breadths;
  for (unsigned round = 0; !breadths.empty(); ++round) {
    for (const Breadth &breadth : std::exchange(breadths, {})) {
      Samples samples = collectSamples(system, firstRuns << std::min(round, 3U), ++seed);
      if (samples.failure && !options.withholdFailingRuns) {
        std::optional<interp::Inputs> inputs = findFailingRun(problem);
        return inputs ? engine::Answer(*inputs) : engine::Undecided{*samples.failure};
      }
      std::size_t mostClauses = firstClausesPerLoop * (system.loopCount() + 1) * (round + 1);
      auto result = learnOnce(system, samples, breadth, mostClauses, progress);
      if (auto *proof = std::get_if<proof::InvariantProof>(&result)) {
        proof->lowering = lowering;
        proof->linkGhosts = strategy.linkGhosts;
        return proof::Proof{problem.properties, std::move(*proof)};
      }
      const Obstacle &obstacle = std::get<Obstacle>(result);
      if (obstacle.mayYield || round + 1 < roundsBeforeGivingUp)
        breadths.push_back(breadth);
      std::string place = system.program().describe(obstacle.obligation.location);
      reason = "no invariant was found that shows " + obstacle.obligation.description +
               (place.empty() ? "" : " at " + place);
    }
  }
  return engine::Undecided{reason};
}

} // namespace

std::vector<engine::Attempt> attempts(const LearnOptions &options) {
  const std::vector<Strategy> strategies{
      {"invariants from the order of allocation",
       {{}, {.pairs = true}, {.history = true}, {.pairs = true, .history = true}},
       0},
      {"invariants from the links between objects",
       {{.pairs = true, .trustsOrder = false}, {.pairs = true, .history = true, .trustsOrder = false}},
       1000},
      {"invariants with lengths, owners and sources",
       {{.pairs = true, .trustsOrder = false, .expectsForest = true}, {.pairs = true}},
       2000,
       true},
  };
  std::vector<engine::Attempt> result;
  result.reserve(strategies.size());
  for (const Strategy &strategy : strategies)
    result.push_back({"learn", strategy.description, std::nullopt, std::bind_front(learnWith, strategy, options)});
  return result;
}

} // namespace unheap::learn
