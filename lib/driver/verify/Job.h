#pragma once

#include "unheap/driver/verify/Verify.h"
#include "unheap/system/Child.h"

#include <memory>

namespace unheap::verify {

/// What the jobs of one portfolio work on.
struct Setting {
  engine::Problem problem;
  const VerifyOptions &options;
  const Hooks &hooks;
  /// The answer is to a side question, so that a bug need not be short, nor an unknown answer explained.
  bool isProbe = false;
};

/// The life of one attempt: it runs in one process, and its answer is then judged in another, which is a fresh copy of
/// the portfolio's and so cannot have been damaged by the engine. No process exists until the first `resume`.
class Job {
public:
  Job(const Setting &setting, Entrant entrant);
  /// A job that begins with the judging of a proof from an earlier run.
  static Job ofSavedProof(const Setting &setting, const std::string &text);

  const engine::Attempt &attempt() const { return entrant_.attempt; }
  process::Child *child() const { return child_.get(); }
  bool isJudging() const { return answer_.has_value(); }
  bool isOver() const { return ending_.has_value(); }
  bool isRunning() const { return child_ && !child_->isPaused(); }
  bool hasStarted() const { return hasStarted_; }
  Contender contender() const;

  void resume();
  void pause();
  /// Books time for which it has run.
  void charge(double seconds);
  /// Takes in what its process has said or suffered.
  void update();
  /// Ends it. `why` completes a sentence about it.
  void abandon(const std::string &why);

  /// What its judge found, which may be that the answer does not stand.
  const std::optional<Result> &judgement() const { return judgement_; }
  /// Why the engine itself gave up.
  const std::optional<std::string> &undecided() const { return undecided_; }
  /// How its process ended, if that was without an answer.
  const std::optional<process::Exit> &failure() const { return failure_; }
  const std::optional<Event> &invalidAccess() const { return invalidAccess_; }
  /// What a real run has reached that is not modelled.
  const std::optional<Event> &gap() const { return gap_; }
  const std::string &progress() const { return progress_; }
  Trial trial() const;

private:
  void start();
  void onAnswer(std::string answer);
  void onJudgement(Result result);
  void finish(std::string ending);

  const Setting &setting_;
  Entrant entrant_;
  std::unique_ptr<process::Child> child_;
  bool hasStarted_ = false;
  double seconds_ = 0;
  double judgingSeconds_ = 0;
  double advancedAt_ = 0;
  std::optional<Event> gap_;
  std::string progress_;
  std::optional<std::string> answer_;
  std::optional<std::string> ending_;
  std::optional<std::string> undecided_;
  std::optional<Result> judgement_;
  std::optional<process::Exit> failure_;
  std::optional<Event> invalidAccess_;
};

} // namespace unheap::verify
