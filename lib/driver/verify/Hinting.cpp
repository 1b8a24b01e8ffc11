#include "Hinting.h"

#include "Words.h"
#include "unheap/engines/learn/Hints.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

/// What has worked before, or what the user believes, goes first.
constexpr Share hintedShare{.weight = 16, .headStart = 2};

std::optional<proof::Proof> earlierProof(const VerifyOptions &options) {
  const std::optional<std::string> &text = options.hintingProof ? options.hintingProof : options.savedProof;
  try {
    return text ? std::optional(proof::parseProof(*text, {})) : std::nullopt;
  } catch (const Error &) {
    return std::nullopt;
  }
}

void reviewHints(const engine::Problem &problem, const learn::Hints &hints, Verdict &verdict) {
  try {
    for (const auto &[hint, reason, inputs] : learn::review(problem, hints)) {
      const std::string subject = "the hint '" + hint.text + "' is ";
      verdict.warnings.push_back(
          eventAt(problem.program, hint.location,
                  inputs ? subject + "false " + reason + "; the inputs of that run: " + inputsText(*inputs)
                         : subject + "not used, because " + reason));
      if (inputs)
        verdict.falseHints.push_back({verdict.warnings.back(), *inputs});
    }
  } catch (const Error &error) {
    if (error.kind() != ErrorKind::Unsupported)
      throw;
    verdict.warnings.push_back({.message = std::string("the hints are neither checked nor used: ") + error.what()});
  }
}

} // namespace

void addHints(const engine::Problem &problem, const frontend::Remarks &remarks, const VerifyOptions &options,
              std::vector<Entrant> &portfolio, Verdict &verdict) {
  const auto runs = [](const char *engine) {
    return [=](const Entrant &each) { return each.attempt.engine == engine; };
  };
  learn::Hints hints{remarks.hints};
  const bool isAnyStated = llvm::any_of(
      hints.stated, [](const frontend::Hint &hint) { return hint.kind != frontend::Hint::Kind::Precondition; });
  if (isAnyStated)
    reviewHints(problem, hints, verdict);
  const std::optional<proof::Proof> earlier = earlierProof(options);
  if (const auto *invariants = earlier ? std::get_if<proof::InvariantProof>(&earlier->argument) : nullptr)
    hints.earlier = *invariants;
  if (const auto shapes = llvm::find_if(portfolio, runs("shape"));
      shapes != portfolio.end() && earlier && std::holds_alternative<proof::ShapeProof>(earlier->argument))
    shapes->share = hintedShare;
  if (const auto learner = llvm::find_if(portfolio, runs("learn"));
      learner != portfolio.end() && (isAnyStated || hints.earlier))
    portfolio.insert(learner, {learn::attemptWith(hints), hintedShare});
}

} // namespace unheap::verify
