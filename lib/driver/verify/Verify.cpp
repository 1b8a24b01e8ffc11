// A verification is a tree of processes. The caller's only waits, so that a time-out or a crash in the parser still
// gets an answer. Its child parses the program once and runs the portfolio, whose jobs are forked copies of it.

#include "unheap/driver/verify/Verify.h"

#include "Answer.h"
#include "Explain.h"
#include "Wire.h"
#include "Words.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/system/Resources.h"
#include "unheap/system/Run.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::verify {
namespace {

/// How long after its deadline the portfolio may still be stopping its jobs.
constexpr process::Seconds windingUp{5};

class DiagnosticSender : public llvm::raw_ostream {
public:
  DiagnosticSender(const process::Channel &channel, bool inColour)
      : raw_ostream(/*unbuffered=*/true), channel_(channel), inColour_(inColour) {
    enable_colors(inColour);
  }
  bool has_colors() const override { return inColour_; }

private:
  void write_impl(const char *bytes, std::size_t size) override {
    channel_.send(tagged(Tag::Diagnostics, {bytes, size}));
    written_ += size;
  }
  std::uint64_t current_pos() const override { return written_; }

  const process::Channel &channel_;
  bool inColour_;
  std::uint64_t written_ = 0;
};

void translateAndDecide(const process::Channel &channel, const task::Subject &subject,
                        const std::vector<Entrant> &portfolio, const VerifyOptions &options, Hooks hooks,
                        const Budget &budget) {
  DiagnosticSender diagnostics(channel, hooks.colourDiagnostics);
  const api::Translated translated = api::translate(subject.frontend, diagnostics);
  // Only the provers inline, and the search would go on alone until its time is up.
  lower::checkInliningLimits(translated.program);
  channel.send(tagged(Tag::Translated));

  if (hooks.progress)
    hooks.progress = [&](const std::string &line) { channel.send(tagged(Tag::Progress, line)); };
  const Result result = answer({subject, translated, options, hooks, budget}, portfolio);
  channel.send(tagged(Tag::Result, packResult(result)));
}

Budget budgetFor(const VerifyOptions &options, process::Clock::time_point start) {
  constexpr double longestTimeout = 1e9; // The clock cannot count much further.
  Budget budget{.memoryBytes = options.memoryLimitBytes != 0 ? options.memoryLimitBytes : process::availableMemory(),
                .processors = options.jobs != 0 ? options.jobs : process::availableCores()};
  if (options.timeoutSeconds > 0 && options.timeoutSeconds < longestTimeout)
    budget.deadline = start + std::chrono::ceil<process::Clock::duration>(process::Seconds(options.timeoutSeconds));
  return budget;
}

/// The verdict of a child that ended without one.
Verdict verdictAfter(const process::Exit &exit, bool wasTranslated, const VerifyOptions &options,
                     const Budget &budget) {
  const std::string stage = wasTranslated ? "" : ", while reading the program";
  if (exit.kind == process::Exit::Kind::OutOfTime)
    return {.reason = timeoutReason(options.timeoutSeconds) + stage, .notes = {"allow more time with --timeout"}};
  if (exit.kind == process::Exit::Kind::OutOfMemory)
    return {.reason = memoryReason(budget.memoryBytes) + stage, .notes = {"allow more with --memory-limit"}};
  if (exit.error)
    throw Error(*exit.error);
  internalError((wasTranslated ? "the portfolio " : "the frontend ") + exit.describe());
}

} // namespace

Result verify(const task::Subject &subject, const VerifyOptions &options, const Hooks &hooks) {
  return verify(subject, portfolioFor(subject.properties, options), options, hooks);
}

Result verify(const task::Subject &subject, const std::vector<Entrant> &portfolio, const VerifyOptions &options,
              const Hooks &hooks) {
  const auto start = process::Clock::now();
  const Budget budget = budgetFor(options, start);
  process::Limits limits{.memoryBytes = budget.memoryBytes};
  if (budget.deadline)
    limits.time = *budget.deadline - start;

  process::Child child([&](const process::Channel &channel) {
    translateAndDecide(channel, subject, portfolio, options, hooks, budget);
  });
  bool wasTranslated = false;
  std::optional<Result> result;
  const process::Exit exit = process::supervise(child, limits, [&](const std::string &message) {
    const Tag tag = tagOf(message);
    if (tag == Tag::Diagnostics && hooks.diagnostics) {
      hooks.diagnostics(textOf(message));
    } else if (tag == Tag::Progress) {
      hooks.progress(textOf(message));
    } else if (tag == Tag::Translated) {
      wasTranslated = true;
      limits = {.time = limits.time ? std::optional(*limits.time + windingUp) : std::nullopt};
    } else if (tag == Tag::Result) {
      result = unpackResult(textOf(message));
    }
  });

  if (!result)
    result = Result{verdictAfter(exit, wasTranslated, options, budget)};
  result->verdict.properties = subject.properties;
  result->verdict.seconds = process::Seconds(process::Clock::now() - start).count();
  return std::move(*result);
}

} // namespace unheap::verify
