#include "Portfolio.h"

#include "Explain.h"
#include "Words.h"
#include "unheap/system/Resources.h"

#include <llvm/ADT/STLExtras.h>

#include <unistd.h>

namespace unheap::verify {
namespace {

using process::Clock;
using process::Seconds;

/// How long a saved proof is checked before anything else is tried.
constexpr double savedProofSeconds = 5;
/// How long a bug that passes an invalid access waits for one that does not.
constexpr double secondsForCleanerBug = 1;
/// How long an attempt of the search looks for a bug without advancing, once there can be no proof.
constexpr double secondsPastGap = 1;

bool isSearch(const Job &job) { return job.attempt().engine == searchEngine.name; }

class Portfolio {
public:
  Portfolio(const Setting &setting, const std::vector<Entrant> &entrants, const Budget &budget)
      : setting_(setting), budget_(budget) {
    if (setting.options.savedProof)
      jobs_.push_back(Job::ofSavedProof(setting, *setting.options.savedProof));
    for (const Entrant &entrant : entrants)
      jobs_.emplace_back(setting, entrant);
  }

  Result run() {
    while (!isSettled() && !isPastDeadline()) {
      schedule();
      reportProgress();
      waitAndCharge();
      collect();
      enforceMemoryLimit();
    }
    return conclude();
  }

private:
  double elapsed() const { return Seconds(Clock::now() - start_).count(); }
  bool isPastDeadline() const { return budget_.deadline && Clock::now() >= *budget_.deadline; }
  bool allAreOver() const { return llvm::all_of(jobs_, std::mem_fn(&Job::isOver)); }
  bool isSettled() const { return (winner_ != nullptr && elapsed() >= settlesAt_) || allAreOver(); }

  std::vector<process::Child *> children() const {
    std::vector<process::Child *> all;
    for (const Job &job : jobs_)
      if (job.child() != nullptr)
        all.push_back(job.child());
    return all;
  }

  /// The jobs that want a processor, judges first.
  std::vector<Job *> candidates() {
    if (setting_.options.savedProof && !jobs_.front().isOver() && elapsed() < savedProofSeconds)
      return {&jobs_.front()};
    std::vector<Job *> open;
    for (const bool judging : {true, false})
      for (Job &job : jobs_)
        if (!job.isOver() && job.isJudging() == judging)
          open.push_back(&job);
    return open;
  }

  void schedule() {
    const double now = elapsed();
    if (now < sliceEnd_)
      return;
    sliceEnd_ = now + sliceAfter(now);
    const std::vector<Job *> open = candidates();
    std::vector<Contender> contenders;
    llvm::transform(open, std::back_inserter(contenders), std::mem_fn(&Job::contender));
    const std::vector<std::size_t> runners = chooseRunners(contenders, now, budget_.processors);
    for (std::size_t i = 0; i < open.size(); ++i)
      if (!llvm::is_contained(runners, i))
        open[i]->pause();
    for (std::size_t runner : runners)
      open[runner]->resume();
  }

  void waitAndCharge() {
    Seconds longest = std::min<Seconds>(Seconds(sliceEnd_ - elapsed()), process::MemoryWatch::period);
    if (budget_.deadline)
      longest = std::min<Seconds>(longest, *budget_.deadline - Clock::now());
    process::waitForAny(children(), longest);
    const double now = elapsed();
    for (Job &job : jobs_)
      if (job.isRunning())
        job.charge(now - chargedUntil_);
    chargedUntil_ = now;
  }

  void collect() {
    for (Job &job : jobs_) {
      if (job.child() == nullptr)
        continue;
      job.update();
      if (job.child() == nullptr)
        sliceEnd_ = 0;
      if (!invalidAccess_)
        invalidAccess_ = job.invalidAccess();
    }
    // Only now is every invalid access known that has been reported so far.
    for (Job &job : jobs_)
      if (job.judgement() && !llvm::is_contained(considered_, &job))
        consider(job);
    if (setting_.options.engine == autoEngine &&
        llvm::any_of(jobs_, [](const Job &job) { return job.gap().has_value(); }))
      stopWhatCannotPassGap();
  }

  void stopWhatCannotPassGap() {
    for (Job &job : jobs_) {
      const Contender time = job.contender();
      const bool isSpent = !isSearch(job) || time.received > (3 * time.fruitful) + secondsPastGap;
      if (isSpent && !job.isOver() && !job.isJudging()) {
        job.abandon("was stopped, because a run reaches what is not modelled");
        sliceEnd_ = 0;
      }
    }
  }

  void consider(Job &job) {
    considered_.push_back(&job);
    const Verdict &verdict = job.judgement()->verdict;
    if (verdict.outcome == Outcome::Unsafe)
      considerBug(job);
    else if (verdict.outcome == Outcome::Safe && !invalidAccess_ && winner_ == nullptr)
      winner_ = &job;
    else if (invalidAccess_ && (verdict.outcome == Outcome::Safe || verdict.invalidAccess))
      leaveOnlyTheSearch();
  }

  void considerBug(Job &job) {
    const bool isClean = !job.judgement()->verdict.invalidAccess;
    if (winner_ != nullptr && !isClean && winner_->judgement()->verdict.outcome == Outcome::Unsafe)
      return;
    winner_ = &job;
    // The search has itself looked for a cleaner bug before it offers this one.
    settlesAt_ = isClean || isSearch(job) ? 0 : elapsed() + secondsForCleanerBug;
  }

  /// No run reaches a violation without an invalid access, and only the search goes past one.
  void leaveOnlyTheSearch() {
    for (Job &job : jobs_)
      if (!isSearch(job) && !job.isOver())
        job.abandon("was stopped, because an invalid access rules out a proof");
    sliceEnd_ = 0;
  }

  void enforceMemoryLimit() {
    // The margin is for the process above this one, and for what is allocated between two looks.
    if (isSettled() || !memory_.isOverLimit(getpid(), budget_.memoryBytes / 10 * 9))
      return;
    const process::ProcessTable table;
    Job *largest = nullptr;
    std::uint64_t mostBytes = 0;
    for (Job &job : jobs_) {
      const std::uint64_t bytes = job.child() == nullptr ? 0 : table.memoryOf(job.child()->pid());
      if (bytes > mostBytes)
        std::tie(largest, mostBytes) = std::pair(&job, bytes);
    }
    if (largest == nullptr)
      return;
    largest->abandon("ran out of memory");
    ++killedForMemory_;
    sliceEnd_ = 0;
  }

  void reportProgress() {
    constexpr double secondsBetweenReports = 0.25;
    if (!setting_.hooks.progress || elapsed() < nextReport_)
      return;
    nextReport_ = elapsed() + secondsBetweenReports;
    std::string line;
    for (const Job &job : jobs_) {
      if (!job.isRunning())
        continue;
      line += (line.empty() ? "" : " | ") + job.attempt().engine + ": ";
      if (job.isJudging())
        line += "checking its answer";
      else
        line += job.progress().empty() ? job.attempt().description : job.progress();
    }
    setting_.hooks.progress(line);
  }

  Result conclude() {
    const bool timedOut = winner_ == nullptr && !allAreOver();
    process::stopAll(children());
    for (Job &job : jobs_)
      job.abandon(timedOut ? "ran out of time" : "was stopped");

    Result result;
    if (winner_ != nullptr) {
      result = *winner_->judgement();
      result.verdict.engine = winner_->attempt().engine;
      result.verdict.encoding = winner_->attempt().encoding;
    } else {
      result.verdict =
          explainUnknown(setting_, jobs_, {timedOut, killedForMemory_, budget_.memoryBytes, invalidAccess_});
    }
    for (const Job &job : jobs_)
      if (job.hasStarted())
        result.verdict.tried.push_back(job.trial());
    if (setting_.options.savedProof && winner_ != &jobs_.front())
      result.savedProofRejection = rejectionOf(jobs_.front());
    return result;
  }

  static std::optional<std::string> rejectionOf(const Job &job) {
    if (job.judgement() && job.judgement()->verdict.outcome == Outcome::Unknown)
      return job.judgement()->verdict.reason;
    if (job.failure() && job.failure()->error && job.failure()->error->kind() == ErrorKind::Usage)
      return job.failure()->error->what();
    return std::nullopt;
  }

  const Setting &setting_;
  const Budget &budget_;
  std::vector<Job> jobs_;
  Clock::time_point start_ = Clock::now();
  // These are in seconds since the start.
  double sliceEnd_ = 0;
  double chargedUntil_ = 0;
  double settlesAt_ = 0;
  double nextReport_ = 0.5;

  process::MemoryWatch memory_;
  unsigned killedForMemory_ = 0;
  std::vector<const Job *> considered_;
  const Job *winner_ = nullptr;
  std::optional<Event> invalidAccess_;
};

} // namespace

Result runPortfolio(const Setting &setting, const std::vector<Entrant> &entrants, const Budget &budget) {
  return Portfolio(setting, entrants, budget).run();
}

} // namespace unheap::verify
