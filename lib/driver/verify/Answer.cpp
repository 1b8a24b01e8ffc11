#include "Answer.h"

#include "ApiReport.h"
#include "Bound.h"
#include "Coverage.h"
#include "Explain.h"
#include "Hinting.h"
#include "Partial.h"
#include "Words.h"
#include "unheap/kernel/check/Checker.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

/// The part of the time limit, and the most seconds, that an unknown answer has for proving single checks.
constexpr double shareForParts = 0.15, mostSecondsForParts = 5;
/// What a proof may spend on the checks that random runs do not reach, or a quarter of its own time if more.
constexpr double secondsForCoverage = 1, secondsForBoundedCoverage = 10, secondsForRequiredCoverage = 60;
constexpr double weightOfShapesForApi = 5;

class Answerer {
public:
  Answerer(const Inquiry &inquiry, std::vector<Entrant> portfolio)
      : inquiry_(inquiry), options_(inquiry.options),
        hooks_(withDriverInHarness(inquiry.hooks, inquiry.translated.module)), portfolio_(std::move(portfolio)),
        whole_{inquiry.translated.program, inquiry.subject.properties} {}

  Result run() {
    Verdict remarks;
    // Of the provers, only the shape engine copes with calls in any order.
    for (Entrant &entrant : portfolio_)
      if (inquiry_.translated.module && entrant.attempt.engine == "shape")
        entrant.share.weight *= weightOfShapesForApi;
    if (!portfolio_.empty())
      addHints(whole_, inquiry_.translated.remarks, options_, portfolio_, remarks);
    Result result = options_.bound ? decideWithinBound() : decide(whole_, options_, hooks_);
    Verdict &verdict = result.verdict;
    verdict.bound = options_.bound;
    verdict.assumptions = check::allAssumptions(whole_.program, whole_.properties, verdict.assumptions);
    verdict.falseHints = std::move(remarks.falseHints);
    std::vector<Event> warnings = warningsOf(whole_.program);
    llvm::append_range(warnings, llvm::concat<Event>(remarks.warnings, verdict.warnings));
    verdict.warnings = std::move(warnings);
    if (const auto note = verdict.outcome == Outcome::Unsafe ? std::nullopt : noteOnNothingToCheck(whole_))
      verdict.notes.push_back(*note);
    reportOnApi(inquiry_.subject, inquiry_.translated, verdict);
    llvm::copy_if(whole_.program.files, std::back_inserter(result.sources),
                  [](const std::string &file) { return file != frontend::driverFileName; });
    return result;
  }

private:
  Result decide(const engine::Problem &problem, const VerifyOptions &options, const Hooks &hooks) {
    const auto start = process::Clock::now();
    const std::vector<Site> sites = sitesOf(problem, inquiry_.translated.remarks);
    Budget budget = inquiry_.budget;
    if (budget.deadline && provesParts() && hasParts(problem, sites))
      *budget.deadline -= std::chrono::ceil<process::Clock::duration>(
          process::Seconds(std::min(shareForParts * options.timeoutSeconds, mostSecondsForParts)));
    Result result = runPortfolio({problem, options, hooks}, portfolio_, budget);
    Verdict &verdict = result.verdict;
    if (verdict.outcome == Outcome::Safe)
      measureCoverage(problem, process::Seconds(process::Clock::now() - start).count(), result);
    else if (verdict.outcome == Outcome::Unknown)
      verdict.checks = proveParts(
          problem, sites,
          {inquiry_.budget, options.engine, provesParts() && !verdict.invalidAccess ? mostSecondsForParts : 0});
    return result;
  }

  bool provesParts() const { return !portfolio_.empty() && isAutomatic(options_.engine); }

  void measureCoverage(const engine::Problem &problem, double secondsOfProof, Result &result) {
    const double least = options_.requireReached ? secondsForRequiredCoverage
                         : options_.bound        ? secondsForBoundedCoverage
                                                 : secondsForCoverage;
    Coverage coverage(problem, inquiry_.translated.remarks, options_.bound.has_value());
    coverage.measure({inquiry_.budget, autoEngine,
                      portfolio_.empty() && !options_.requireReached ? 0 : std::max(least, secondsOfProof / 4)});
    Verdict &verdict = result.verdict;
    coverage.report(verdict);
    hasLongerRuns_ = coverage.hasLongerRuns();
    if (const std::optional<std::string> emptiness = options_.requireReached ? coverage.emptiness() : std::nullopt) {
      verdict.outcome = Outcome::Unknown;
      verdict.reason = "nothing fails, but --require-reached is not met: " + *emptiness;
      verdict.notes.emplace_back("weaken the assumptions, or let the harness call what it leaves out");
      verdict.evidence.clear();
      result.proof.reset();
      result.exhibits.clear();
    }
  }

  Result decideWithinBound() {
    const ir::Program bounded = withinBound(whole_.program, *options_.bound);
    VerifyOptions options = options_;
    options.savedProof.reset();
    options.showInvariants = false;
    Hooks hooks = hooks_;
    hooks.proofExhibitors.clear();
    Result result = decide({bounded, whole_.properties}, options, hooks);
    result.proof.reset();
    if (result.verdict.outcome != Outcome::Safe)
      return result;
    // Only a proof of the program itself makes it safe. That is now easy, if no run is longer.
    if (hasLongerRuns_ == false) {
      Result complete = runPortfolio({whole_, options_, hooks_}, portfolio_, inquiry_.budget);
      complete.verdict.checks = result.verdict.checks;
      complete.verdict.unreached = result.verdict.unreached;
      complete.verdict.warnings = result.verdict.warnings;
      if (complete.verdict.outcome == Outcome::Safe)
        return complete;
    }
    result.verdict.outcome = Outcome::Bounded;
    if (result.verdict.checked)
      result.verdict.evidence = "checked proof of the program with its loops and calls cut off at the bound";
    if (hasLongerRuns_ != true)
      result.verdict.notes.emplace_back("no longer run was seen, so the program may be provable without --bound");
    return result;
  }

  const Inquiry &inquiry_;
  const VerifyOptions &options_;
  const Hooks hooks_;
  std::vector<Entrant> portfolio_;
  const engine::Problem whole_;
  std::optional<bool> hasLongerRuns_;
};

} // namespace

Result answer(const Inquiry &inquiry, std::vector<Entrant> portfolio) {
  return Answerer(inquiry, std::move(portfolio)).run();
}

} // namespace unheap::verify
