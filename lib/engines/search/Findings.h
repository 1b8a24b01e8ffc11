#pragma once

#include "unheap/kernel/interp/Interpreter.h"

namespace unheap::search {

/// The best of what concrete runs have shown.
class Findings {
public:
  void consider(const interp::Outcome &outcome);

  const std::optional<interp::Inputs> &counterexample() const { return counterexample_; }
  /// Whether the counterexample needs neither an invalid access nor uninitialised values, so that a harness shows it.
  bool hasCleanCounterexample() const { return counterexample_ && flaws_ == 0; }
  const std::optional<interp::Violation> &invalidAccess() const { return invalidAccess_; }
  /// The first `GiveUp` that a run has reached, and its reason.
  const std::optional<std::pair<ir::Location, std::string>> &gap() const { return gap_; }

private:
  std::optional<interp::Inputs> counterexample_;
  unsigned flaws_ = 0;
  std::optional<std::pair<ir::Location, std::string>> gap_;
  std::optional<interp::Violation> invalidAccess_;
};

} // namespace unheap::search
