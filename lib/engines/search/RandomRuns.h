#pragma once

#include "Findings.h"

namespace unheap::search {

/// Concrete runs on random inputs. Now and then one has longer loops, and more steps.
class RandomRuns {
public:
  RandomRuns(const interp::Interpreter &interpreter, ir::PropertySet properties, const std::vector<Integer> &hints,
             Findings &findings);

  /// Makes one run, and returns its cost in steps.
  std::uint64_t runOnce();
  std::uint64_t count() const { return count_; }
  /// Whether a whole run drew nothing, so that every other would be the same.
  bool isExhausted() const { return isExhausted_; }

private:
  struct Run {
    std::uint64_t seed = 0;
    interp::RandomOptions options;
    std::uint64_t maxSteps = 0;
  };
  std::uint64_t perform(const Run &run);

  const interp::Interpreter &interpreter_;
  ir::PropertySet properties_;
  Findings &findings_;
  std::vector<Integer> hints_;
  std::vector<Integer> constants_;
  std::uint64_t count_ = 0;
  std::uint64_t spent_ = 0;
  std::optional<Run> unfinished_; ///< To be made again with more steps.
  std::uint64_t spentOnExtensions_ = 0;
  bool isExhausted_ = false;
};

} // namespace unheap::search
