#pragma once

#include "unheap/engines/Engine.h"
#include "unheap/frontend/Remarks.h"

namespace unheap::learn {

/// Clauses that may be part of a proof. The learner shows each that it uses.
struct Hints {
  std::vector<frontend::Hint> stated;
  /// A proof of an earlier version of the program.
  std::optional<proof::InvariantProof> earlier;
};

/// Why a stated hint is of no use.
struct Objection {
  frontend::Hint hint;
  std::string reason;
  /// If the hint is false: the inputs of a run that breaks it.
  std::optional<std::vector<Integer>> inputs;
};

/// Reads the stated hints, and tests them on random runs. Throws an `Error` with its place for one that does not parse.
std::vector<Objection> review(const engine::Problem &problem, const Hints &hints);

engine::Attempt attemptWith(const Hints &hints);

} // namespace unheap::learn
