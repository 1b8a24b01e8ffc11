#include "RandomRuns.h"

#include <algorithm>
#include <bit>

namespace unheap::search {
namespace {

constexpr std::uint64_t shortRunSteps = 4'000;
constexpr std::uint64_t longestRunSteps = std::uint64_t{1} << 23U;
constexpr std::uint64_t extensionFactor = 8;

} // namespace

RandomRuns::RandomRuns(const interp::Interpreter &interpreter, ir::PropertySet properties,
                       const std::vector<Integer> &hints, Findings &findings)
    : interpreter_(interpreter), properties_(properties), findings_(findings), hints_(hints),
      constants_(interp::constantsOf(interpreter.program())) {
  constants_.insert(constants_.end(), hints.begin(), hints.end());
}

std::uint64_t RandomRuns::runOnce() {
  if (unfinished_ && spentOnExtensions_ + (unfinished_->maxSteps * extensionFactor) <= spent_ / 2) {
    Run longer = *std::exchange(unfinished_, std::nullopt);
    longer.maxSteps = std::min(longer.maxSteps * extensionFactor, longestRunSteps);
    std::uint64_t cost = perform(longer);
    spentOnExtensions_ += cost;
    return cost;
  }
  // A run twice as long is half as frequent, so each length has an equal share of the time.
  unsigned doublings = std::min(std::countr_zero(++count_), 12);
  return perform({count_,
                  {.scale = 4U << doublings,
                   .extremes = count_ % 3 != 1,
                   .unusualChoices = count_ % 5 == 0,
                   .reusesAddresses = count_ % 2 == 1},
                  std::min({shortRunSteps << doublings, shortRunSteps + spent_, longestRunSteps})});
}

std::uint64_t RandomRuns::perform(const Run &run) {
  interp::RandomSource source(!hints_.empty() && run.seed % 5 < 3 ? hints_ : constants_, run.seed, run.options);
  interp::Outcome outcome = interpreter_.run(source, {.properties = properties_, .maxSteps = run.maxSteps});
  findings_.consider(outcome);
  bool canGoOn = outcome.ending == interp::Ending::OutOfSteps && run.maxSteps < longestRunSteps;
  isExhausted_ = outcome.inputs == interp::Inputs{} && !canGoOn;
  // A loop that counts to one of the program's constants may end, while one that counts to INT_MAX will not.
  if (canGoOn && !unfinished_ && !run.options.extremes)
    unfinished_ = run;
  std::uint64_t cost = outcome.steps + 50 + (interpreter_.program().variables.size() / 16);
  spent_ += cost;
  return cost;
}

} // namespace unheap::search
