// The learner's luck varies widely with its first guesses, so it starts over, with other runs and languages and more
// patience, rather than going on for ever.
#include "unheap/engines/learn/Learn.h"

#include "HintReader.h"
#include "Learner.h"
#include "Owners.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/STLExtras.h>

#include <utility>

namespace unheap::learn {
namespace {

constexpr unsigned firstRuns = 400;
constexpr std::size_t firstClausesPerCut = 80;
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

proof::InvariantProof proofOf(const System &system, const Learner &learner, const vc::Ownership &ownership) {
  std::vector<std::vector<ir::Expr>> clauses(system.cutCount());
  for (std::size_t cut = 0; cut < clauses.size(); ++cut)
    clauses[cut] = learner.invariant(cut);
  proof::InvariantProof proof = system.proofWith(clauses, ownership);
  proof.assumeNonNull = true;
  return proof;
}

std::variant<proof::InvariantProof, Obstacle> learnOnce(const System &system, const Samples &samples, Breadth breadth,
                                                        std::size_t mostClauses, const std::vector<PlacedHint> &hints,
                                                        const engine::Progress &progress) {
  Learner learner(system, samples, breadth, mostClauses);
  for (const PlacedHint &hint : hints)
    learner.suppose(hint.cut, hint.formula);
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

/// A recursive program is tried with summaries, and with a heap of frames, about which a clause can say more.
std::deque<System> systemsFor(const engine::Problem &problem, GhostOptions ghosts,
                              const std::vector<std::string> &summarised) {
  std::deque<System> systems;
  auto add = [&](std::vector<std::string> functions) {
    vc::Outline outline(problem.program, {problem.properties, /*assumeNonNull=*/true, false, std::move(functions)});
    systems.emplace_back(outline, planGhosts(outline, ghosts));
  };
  add({});
  if (!summarised.empty() && !lower::tracksBlocks(problem.program, problem.properties))
    add(summarised);
  return systems;
}

engine::Answer learnWith(const Strategy &strategy, LearnOptions options, const Hints &hints,
                         const engine::Problem &problem, const engine::Progress &progress) {
  const std::vector<std::string> summarised = functionsToSummarise(problem.program, hints);
  const std::deque<System> systems = systemsFor(problem, {.links = strategy.linkGhosts}, summarised);
  std::map<const System *, std::vector<PlacedHint>> plausible;
  for (const System &system : systems)
    plausible[&system] = plausibleHints(system, problem.program, hints);
  std::vector<std::pair<const System *, Breadth>> tries;
  // Frames lie in the order of their allocation, so the narrowest language follows data through a recursion.
  if (strategy.linkGhosts && !summarised.empty())
    tries.emplace_back(&systems.front(), Breadth());
  for (const Breadth &breadth : strategy.breadths)
    for (const System &system : llvm::reverse(systems))
      tries.emplace_back(&system, breadth);
  std::map<const System *, std::uint64_t> seeds;
  std::string reason;
  for (unsigned round = 0; !tries.empty(); ++round) {
    for (const auto &[chosen, breadth] : std::exchange(tries, {})) {
      const System &system = *chosen;
      Samples samples = collectSamples(system, firstRuns << std::min(round, 3U), strategy.seed + ++seeds[chosen]);
      if (samples.failure && !options.withholdFailingRuns) {
        std::optional<interp::Inputs> inputs = findFailingRun(problem);
        return inputs ? engine::Answer(*inputs) : engine::Undecided{*samples.failure};
      }
      std::size_t mostClauses = firstClausesPerCut * (system.cutCount() + 1) * (round + 1);
      auto result = learnOnce(system, samples, breadth, mostClauses, plausible[chosen], progress);
      if (auto *proof = std::get_if<proof::InvariantProof>(&result))
        return proof::Proof{problem.properties, std::move(*proof)};
      const Obstacle &obstacle = std::get<Obstacle>(result);
      if (obstacle.mayYield || round + 1 < roundsBeforeGivingUp)
        tries.emplace_back(chosen, breadth);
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
    result.push_back(
        {"learn", strategy.description, std::nullopt, std::bind_front(learnWith, strategy, options, Hints())});
  return result;
}

engine::Attempt attemptWith(const Hints &hints) {
  const Strategy strategy{
      "invariants from hints", {{}, {.pairs = true, .history = true}}, 3000, needsLinkGhosts(hints)};
  return {"learn", strategy.description, std::nullopt, std::bind_front(learnWith, strategy, LearnOptions(), hints)};
}

} // namespace unheap::learn
