#include "unheap/engines/search/Search.h"

#include "Explorer.h"
#include "RandomRuns.h"

#include <algorithm>

namespace unheap::search {
namespace {

constexpr Effort quickLook{300'000, 200'000};

/// Random runs find most bugs within this, before the solver has started.
constexpr std::uint64_t randomHeadStart = 60'000;
/// How long the search goes on once it has a counterexample that a harness may not show, or no paths left.
constexpr std::uint64_t afterthoughtSteps = 1'000'000;

/// Shares the work between random runs and symbolic execution.
class Hunt {
public:
  Hunt(const engine::Problem &problem, Effort effort, const std::vector<Integer> &hints = {})
      : interpreter_(problem.program), randomRuns_(interpreter_, problem.properties, hints, findings_),
        explorer_(interpreter_, problem.properties, findings_), effort_(effort) {
    if (!hints.empty())
      findings_.consider(interpreter_.run(interp::Inputs{hints, {}}, {.properties = problem.properties}));
  }

  /// Does a little more. False when the hunt is over.
  bool advance() {
    if (findings_.hasCleanCounterexample() || hasExploredAll() || steps() > lastStep_)
      return false;
    if (findings_.counterexample() || explorer_.isFinished())
      lastStep_ = std::min(lastStep_, (2 * steps()) + afterthoughtSteps);

    bool canRun = !randomRuns_.isExhausted() && isWithin(spent_.randomSteps, effort_.randomSteps);
    bool canExplore = !explorer_.isFinished() && isWithin(spent_.symbolicSteps, effort_.symbolicSteps);
    if (canRun && (!canExplore || spent_.randomSteps < randomHeadStart + (spent_.symbolicSteps / 2)))
      spent_.randomSteps += randomRuns_.runOnce();
    else if (canExplore)
      spent_.symbolicSteps += explorer_.advance();
    return canRun || canExplore;
  }

  const Findings &findings() const { return findings_; }
  std::uint64_t steps() const { return spent_.randomSteps + spent_.symbolicSteps; }

  std::string status() const {
    std::string text = "no bug in " + std::to_string(randomRuns_.count()) +
                       (randomRuns_.count() == 1 ? " random run and " : " random runs and ") + explorer_.coverage();
    if (const std::optional<interp::Violation> &access = findings_.invalidAccess())
      return "invalid access at " + interpreter_.program().describe(access->location) + ": " + access->message;
    return explorer_.gap() ? *explorer_.gap() + "; " + text : text;
  }

  engine::Answer answer(ir::PropertySet properties) const {
    if (findings_.counterexample())
      return *findings_.counterexample();
    if (!hasExploredAll())
      return engine::Undecided{status()};
    Integer bound = std::min(explorer_.longestPath() + 2, Integer{INT64_MAX});
    return proof::Proof{properties, proof::BoundProof{static_cast<std::uint64_t>(bound)}};
  }

private:
  static bool isWithin(std::uint64_t spent, std::uint64_t limit) { return limit == 0 || spent < limit; }
  bool hasExploredAll() const { return explorer_.isFinished() && !explorer_.gap() && !findings_.invalidAccess(); }

  interp::Interpreter interpreter_;
  Findings findings_;
  RandomRuns randomRuns_;
  Explorer explorer_;
  Effort effort_;
  Effort spent_;
  std::uint64_t lastStep_ = UINT64_MAX;
};

} // namespace

engine::Answer decide(const engine::Problem &problem, Effort effort, const engine::Progress &progress) {
  Hunt hunt(problem, effort);
  bool hasReportedAccess = false;
  for (std::uint64_t nextReport = 2 * randomHeadStart; hunt.advance();) {
    if (const auto &access = hunt.findings().invalidAccess(); access && !std::exchange(hasReportedAccess, true)) {
      progress.onInvalidAccess(access->location, access->message);
      nextReport = 0;
    }
    if (hunt.steps() >= nextReport) {
      progress(hunt.status());
      nextReport = hunt.steps() + (hunt.steps() / 4);
    }
  }
  return hunt.answer(problem.properties);
}

std::vector<engine::Attempt> attempts() {
  auto run = [](const engine::Problem &problem, const engine::Progress &progress) {
    return decide(problem, {}, progress);
  };
  return {{"search", "random runs and symbolic execution", std::nullopt, run},
          {"search", "unrolling with merged paths", std::nullopt, unrollUntilDecided},
          {"search", "mutation of inputs by coverage", std::nullopt, fuzz}};
}

std::optional<interp::Violation> findInvalidAccess(const engine::Problem &problem) {
  if (problem.properties.contains(ir::Property::ValidDeref) && problem.properties.contains(ir::Property::ValidFree))
    return std::nullopt;
  Hunt hunt(problem, quickLook);
  while (!hunt.findings().invalidAccess() && hunt.advance()) {
  }
  return hunt.findings().invalidAccess();
}

std::optional<interp::Inputs> findCounterexample(const engine::Problem &problem, const std::vector<Integer> &hints,
                                                 Effort effort) {
  Hunt hunt(problem, effort, hints);
  while (hunt.advance()) {
  }
  return hunt.findings().counterexample();
}

} // namespace unheap::search
