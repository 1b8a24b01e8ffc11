#include "Job.h"

#include "Judge.h"
#include "Wire.h"
#include "Words.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

namespace unheap::verify {
namespace {

/// An answer is probably right, so its judge goes first; but a judge too may never end.
constexpr Share judgeShare{.weight = 20, .headStart = 3};

/// Keeps a solver's chatter out of the results, and its crash from leaving a core file or costing another process.
void confineThisProcess() {
  dup2(STDERR_FILENO, STDOUT_FILENO);
  const rlimit none{};
  setrlimit(RLIMIT_CORE, &none);
  const Descriptor score(open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC));
  std::ignore = writeAll(score.number(), "1000");
}

/// Sends progress to the portfolio: a burst at once, but then no more than it costs nothing to read.
class StatusSender {
public:
  explicit StatusSender(const process::Channel &channel) : channel_(channel) {}

  void operator()(const std::string &text) {
    constexpr double burst = 100;
    constexpr double linesPerSecond = 50;
    const double allowed = burst + linesPerSecond * process::Seconds(process::Clock::now() - start_).count();
    if (sent_ < allowed) {
      channel_.send(tagged(Tag::Progress, text));
      ++sent_;
    }
  }

private:
  const process::Channel &channel_;
  process::Clock::time_point start_ = process::Clock::now();
  unsigned sent_ = 0;
};

engine::Progress progressOver(const process::Channel &channel, const ir::Program &program) {
  const auto senderOf = [&](Tag tag) {
    return [&channel, &program, tag](ir::Location location, const std::string &message) {
      channel.send(tagged(tag, packEvent(eventAt(program, location, message))));
    };
  };
  return {.onStatus = StatusSender(channel),
          .onInvalidAccess = senderOf(Tag::InvalidAccess),
          .onGap = senderOf(Tag::Gap),
          .onAdvance = [&] { channel.send(tagged(Tag::Advance)); }};
}

} // namespace

Job::Job(const Setting &setting, Entrant entrant) : setting_(setting), entrant_(std::move(entrant)) {}

Job Job::ofSavedProof(const Setting &setting, const std::string &text) {
  Job job(setting, {{.engine = "saved", .description = "the saved proof"}});
  job.answer_ = packProofText(text);
  return job;
}

Contender Job::contender() const {
  return isJudging() ? Contender{judgeShare, judgingSeconds_} : Contender{entrant_.share, seconds_, advancedAt_};
}

void Job::start() {
  hasStarted_ = true;
  child_ = std::make_unique<process::Child>([&](const process::Channel &channel) {
    confineThisProcess();
    const engine::Problem &problem = setting_.problem;
    if (answer_)
      channel.send(tagged(Tag::Result, packResult(judge(setting_, unpackAnswer(*answer_)))));
    else
      channel.send(tagged(Tag::Answer, packAnswer(attempt().run(problem, progressOver(channel, problem.program)))));
  });
}

void Job::resume() {
  if (child_) {
    if (child_->isPaused())
      child_->resume();
    return;
  }
  try {
    start();
  } catch (const Error &error) {
    failure_ = {process::Exit::Kind::Threw, 0, error};
    finish(failure_->describe());
  }
}

void Job::pause() {
  if (isRunning())
    child_->pause();
}

void Job::charge(double seconds) {
  seconds_ += seconds;
  if (isJudging())
    judgingSeconds_ += seconds;
}

void Job::update() {
  if (!child_)
    return;
  for (const std::string &message : child_->receive()) {
    if (tagOf(message) == Tag::Progress) {
      progress_ = textOf(message);
    } else if (tagOf(message) == Tag::InvalidAccess) {
      invalidAccess_ = unpackEvent(textOf(message));
    } else if (tagOf(message) == Tag::Gap) {
      gap_ = unpackEvent(textOf(message));
    } else if (tagOf(message) == Tag::Advance) {
      advancedAt_ = seconds_;
    } else if (tagOf(message) == Tag::Answer && !isJudging()) {
      onAnswer(textOf(message));
      return;
    } else if (tagOf(message) == Tag::Result && isJudging()) {
      onJudgement(unpackResult(textOf(message)));
      return;
    }
  }
  if (child_->exit()) {
    failure_ = child_->exit();
    abandon(failure_->describe());
  }
}

void Job::onAnswer(std::string answer) {
  child_.reset();
  undecided_ = undecidedReason(answer);
  if (undecided_)
    finish("gave up: " + *undecided_);
  else
    answer_ = std::move(answer);
}

void Job::onJudgement(Result result) {
  const Verdict &verdict = result.verdict;
  if (verdict.invalidAccess)
    invalidAccess_ = verdict.invalidAccess;
  finish(verdict.outcome == Outcome::Unknown ? "its answer was rejected: " + verdict.reason
                                             : "found it " + std::string(nameOf(verdict.outcome)));
  judgement_ = std::move(result);
}

void Job::abandon(const std::string &why) {
  if (isJudging())
    finish("the check of its answer " + why);
  else
    finish(progress_.empty() ? why : why + " (" + progress_ + ")");
}

void Job::finish(std::string ending) {
  child_.reset();
  if (!ending_)
    ending_ = std::move(ending);
}

Trial Job::trial() const { return {attempt().engine, attempt().description, seconds_, ending_.value_or("")}; }

} // namespace unheap::verify
