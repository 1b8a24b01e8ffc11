#include "RandomRuns.h"

#include <algorithm>
#include <bit>

namespace unheap::search {
namespace {

constexpr std::uint64_t shortRunSteps = 4'000;
constexpr std::uint64_t longestRunSteps = std::uint64_t{1} << 24U;

} // namespace

RandomRuns::RandomRuns(const interp::Interpreter &interpreter, ir::PropertySet properties,
                       const std::vector<Integer> &hints, Findings &findings)
    : interpreter_(interpreter), properties_(properties), findings_(findings), hints_(hints),
      constants_(interp::constantsOf(interpreter.program())) {
  constants_.insert(constants_.end(), hints.begin(), hints.end());
}

std::uint64_t RandomRuns::runOnce() {
  // A run twice as long is half as frequent, so each length has an equal share of the time.
  unsigned doublings = std::min(std::countr_zero(++count_), 20);
  interp::RandomOptions random{.scale = 4U << std::min(doublings, 12U), .extremes = count_ % 3 != 1};
  interp::RandomSource source(!hints_.empty() && count_ % 5 < 3 ? hints_ : constants_, count_, random);
  std::uint64_t maxSteps = std::min({shortRunSteps << doublings, shortRunSteps + spent_, longestRunSteps});
  interp::Outcome outcome = interpreter_.run(source, {.properties = properties_, .maxSteps = maxSteps});
  findings_.consider(outcome);
  isExhausted_ = outcome.inputs == interp::Inputs{} &&
                 (outcome.ending != interp::Ending::OutOfSteps || maxSteps == longestRunSteps);
  std::uint64_t cost = outcome.steps + 50 + (interpreter_.program().variables.size() / 16);
  spent_ += cost;
  return cost;
}

} // namespace unheap::search
