#include "unheap/learn/Learn.h"

#include "Learner.h"
#include "Owners.h"
#include "unheap/interp/Interpreter.h"
#include "unheap/ir/Printer.h"

namespace unheap::learn {
namespace {

struct Strategy {
  std::string description;
  Breadth breadth;
  unsigned runs = 0;
  std::uint64_t seed = 0;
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

proof::InvariantProof proofOf(const vc::System &system, const Learner &learner,
                              const std::optional<vc::Ownership> &ownership) {
  proof::InvariantProof proof;
  for (std::size_t loop = 0; loop < system.loopCount(); ++loop) {
    proof::InvariantProof::LoopInvariant &invariant = proof.loops.emplace_back();
    for (const ir::Expr &clause : learner.invariant(loop))
      invariant.clauses.push_back(system.logic().toText(clause));
    if (ownership)
      for (const ir::Root &owner : ownership->owners[loop])
        invariant.owners.push_back(owner.name);
  }
  if (ownership)
    for (vc::FieldRef field : ownership->fields)
      proof.owningFields.push_back(system.logic().nameOf(field));
  return proof;
}

engine::Answer learnWith(const Strategy &strategy, LearnOptions options, const engine::Problem &problem,
                         const engine::Progress &progress) {
  lower::LoweringOptions lowering{.properties = problem.properties, .assumeNonNull = getenv("LN") == nullptr};
  vc::System system(problem.program, lowering);
  if (getenv("LP"))
    fputs(ir::toText(system.program()).c_str(), stderr);
  Samples samples = collectSamples(system, strategy.runs, strategy.seed);
  if (samples.failure && !options.withholdFailingRuns) {
    if (std::optional<interp::Inputs> inputs = findFailingRun(problem))
      return *inputs;
    return engine::Undecided{*samples.failure};
  }

  Learner learner(system, samples, strategy.breadth);
  std::optional<vc::Obligation> obstacle = learner.showSafety(progress);
  std::optional<vc::Ownership> ownership;
  if (!obstacle && problem.properties.contains(ir::Property::ValidMemtrack)) {
    for (const vc::Ownership &guess : guessOwnerships(system, samples)) {
      if (getenv("LT")) {
        std::string text;
        for (auto &l : guess.owners) {
          text += "| ";
          for (auto &r : l)
            text += r.name + ' ';
        }
        for (auto f : guess.fields)
          text += "." + system.logic().nameOf(f);
        fprintf(stderr, "==== owners %s at %.2f\n", text.c_str(), clock() / 1e6);
      }
      ownership = guess;
      obstacle = learner.show(guess, progress);
      if (!obstacle)
        break;
      if (getenv("LT"))
        fprintf(stderr, "==== failed %s %s\n", obstacle->description.c_str(),
                system.program().describe(obstacle->location).c_str());
    }
  }
  if (!obstacle) {
    proof::InvariantProof proof = proofOf(system, learner, ownership);
    proof.lowering = lowering;
    return proof::Proof{problem.properties, std::move(proof)};
  }
  std::string place = system.program().describe(obstacle->location);
  return engine::Undecided{"no invariant was found that shows " + obstacle->description +
                           (place.empty() ? "" : " at " + place)};
}

} // namespace

std::vector<engine::Attempt> attempts(const LearnOptions &options) {
  const Breadth narrow{}, withPairs{.pairs = true, .orderCost = 4}, wide{.pairs = true, .history = true};
  const std::vector<Strategy> strategies{
      {"invariants of one object", narrow, 400, 1},
      {"invariants of two objects", withPairs, 600, 2},
      {"invariants of two objects and the past", wide, 1500, 3},
  };
  std::vector<engine::Attempt> result;
  result.reserve(strategies.size());
  for (const Strategy &strategy : strategies)
    result.push_back({"learn", strategy.description, std::nullopt, std::bind_front(learnWith, strategy, options)});
  return result;
}

} // namespace unheap::learn
