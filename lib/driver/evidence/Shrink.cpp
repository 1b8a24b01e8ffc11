#include "Replaying.h"

#include <algorithm>

namespace unheap::evidence {
namespace {

constexpr std::int64_t shrinkingSteps = 2'000'000;

Integer magnitude(Integer value) { return value < 0 ? -value : value; }

/// Shorter lists come first, then smaller magnitudes, then positive numbers.
bool isSimpler(const std::vector<Integer> &left, const std::vector<Integer> &right) {
  if (left.size() != right.size())
    return left.size() < right.size();
  return std::ranges::lexicographical_compare(
      left, right, {}, [](Integer value) { return std::pair(magnitude(value), -value); },
      [](Integer value) { return std::pair(magnitude(value), -value); });
}

class Shrinker {
public:
  Shrinker(const interp::Interpreter &interpreter, ir::PropertySet properties, interp::Outcome failing)
      : interpreter_(interpreter), properties_(properties), best_(std::move(failing)) {}

  interp::Inputs run() {
    for (std::vector<Integer> before; before != values() && budget_ > 0;) {
      before = values();
      for (std::size_t length = values().size(); length > 0; length = length > 8 ? length / 2 : length - 1)
        dropStretches(length);
      for (std::size_t index = 0; index < values().size(); ++index)
        reduce(index);
      reduceEqualValues();
    }
    return best_.inputs;
  }

private:
  const std::vector<Integer> &values() const { return best_.inputs.values; }

  bool failsAlike(const interp::Outcome &outcome) const {
    return outcome.isCounterexample() && outcome.violation->property == best_.violation->property &&
           outcome.violation->location == best_.violation->location &&
           (!outcome.invalidAccess || best_.invalidAccess) &&
           (!outcome.restsOnUninitialised || best_.restsOnUninitialised) &&
           (!outcome.restsOnUnspecified || best_.restsOnUnspecified);
  }

  bool adopt(std::vector<Integer> candidate) {
    if (budget_ <= 0)
      return false;
    std::uint64_t maxSteps = best_.violation->step + (best_.violation->step / 4) + 1'000;
    interp::Outcome outcome =
        runToViolation(interpreter_, {std::move(candidate), best_.inputs.uninitialised, best_.inputs.reusesAddresses},
                       {.properties = properties_, .maxSteps = maxSteps});
    budget_ -= static_cast<std::int64_t>(outcome.steps + values().size()) + 100;
    if (!failsAlike(outcome) || !isSimpler(outcome.inputs.values, values()))
      return false;
    best_ = std::move(outcome);
    return true;
  }

  bool adoptWith(std::size_t index, Integer value) {
    if (index >= values().size())
      return false;
    std::vector<Integer> candidate = values();
    candidate[index] = value;
    return adopt(std::move(candidate));
  }

  void dropStretches(std::size_t length) {
    for (std::size_t start = 0; start + length <= values().size() && budget_ > 0;) {
      std::vector<Integer> candidate = values();
      auto first = candidate.begin() + static_cast<std::ptrdiff_t>(start);
      candidate.erase(first, first + static_cast<std::ptrdiff_t>(length));
      if (!adopt(candidate) && !adoptWithLowerCount(candidate, start))
        start += length > 8 ? length : 1;
    }
  }

  /// The stretch may have been one round of a loop that an earlier input counts.
  bool adoptWithLowerCount(const std::vector<Integer> &shortened, std::size_t end) {
    constexpr std::size_t likelyCounts = 3;
    for (std::size_t index = 0; index < std::min(end, likelyCounts); ++index) {
      std::vector<Integer> candidate = shortened;
      if (candidate[index]-- > 1 && adopt(std::move(candidate)))
        return true;
    }
    return false;
  }

  void reduce(std::size_t index) {
    Integer original = values()[index];
    for (Integer small = 0; small < 3; ++small)
      if (original == small || adoptWith(index, small))
        return;
    Integer sign = original < 0 && !adoptWith(index, -original) ? -1 : 1;
    for (Integer low = 0, high = magnitude(original); high - low > 1 && budget_ > 0;) {
      Integer middle = low + ((high - low) / 2);
      (adoptWith(index, sign * middle) ? high : low) = middle;
    }
  }

  /// Inputs that have to be equal can only shrink together.
  void reduceEqualValues() {
    for (std::size_t index = 0; index < values().size() && budget_ > 0; ++index) {
      for (Integer small = 0; small < std::min(magnitude(values()[index]), Integer{3}); ++small) {
        std::vector<Integer> candidate = values();
        std::ranges::replace(candidate, values()[index], small);
        if (adopt(std::move(candidate)))
          break;
      }
    }
  }

  const interp::Interpreter &interpreter_;
  ir::PropertySet properties_;
  interp::Outcome best_;
  std::int64_t budget_ = shrinkingSteps;
};

} // namespace

interp::Outcome runToViolation(const interp::Interpreter &interpreter, const interp::Inputs &inputs,
                               interp::RunOptions options) {
  interp::Outcome outcome = interpreter.run(inputs, options);
  if (!outcome.violation || outcome.violation->step == outcome.steps)
    return outcome;
  options.maxSteps = outcome.violation->step;
  return interpreter.run(inputs, options);
}

interp::Inputs shrink(const interp::Interpreter &interpreter, interp::Outcome failing, ir::PropertySet properties) {
  return Shrinker(interpreter, properties, std::move(failing)).run();
}

interp::Inputs shrink(const interp::Interpreter &interpreter, ir::PropertySet properties,
                      const interp::Inputs &inputs) {
  interp::Outcome outcome = runToViolation(interpreter, inputs, {.properties = properties, .maxSteps = longestReplay});
  return outcome.isCounterexample() ? shrink(interpreter, std::move(outcome), properties) : inputs;
}

} // namespace unheap::evidence
