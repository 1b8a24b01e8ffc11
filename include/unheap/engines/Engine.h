#pragma once

#include "unheap/kernel/interp/Inputs.h"
#include "unheap/kernel/proof/Proof.h"

#include <functional>

namespace unheap::engine {

struct Problem {
  const ir::Program &program; ///< At the memory level.
  ir::PropertySet properties;
};

/// An outside verifier's "safe", which comes with nothing to check.
struct UncheckedClaim {
  std::vector<ir::Assumption> assumptions;
};

struct Undecided {
  std::string reason;
};

/// What an engine believes. A proof is still to be checked, and inputs are still to be replayed.
using Answer = std::variant<proof::Proof, interp::Inputs, UncheckedClaim, Undecided>;

/// Hears from an attempt before its answer.
struct Progress {
  /// A few words on how far it has come. The last ones explain a time-out.
  std::function<void(const std::string &)> onStatus = [](const std::string &) {};
  /// A real run makes an invalid access, which rules out every proof that assumes memory safety.
  std::function<void(ir::Location, const std::string &)> onInvalidAccess = [](ir::Location, const std::string &) {};
  /// A real run reaches something that is not modelled, which rules out every proof.
  std::function<void(ir::Location, const std::string &)> onGap = [](ir::Location, const std::string &) {};
  /// It has got further in a way that cannot go on for ever, as to a new branch, and so deserves more time.
  std::function<void()> onAdvance = [] {};

  void operator()(const std::string &status) const { onStatus(status); }
};

/// One way to attack a problem. It runs in a process of its own, for as long as the portfolio lets it.
struct Attempt {
  std::string engine;                  ///< `search`, `horn`, `learn`, `seahorn` or `tricera`.
  std::string description;             ///< For people, as in "random runs".
  std::optional<std::string> encoding; ///< For the verdict's `encoding`.
  std::function<Answer(const Problem &, const Progress &)> run;
};

} // namespace unheap::engine
