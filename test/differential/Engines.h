#pragma once

#include "unheap/engines/Engine.h"

namespace unheap::differential {

/// What one engine said, before anything checked it.
struct Opinion {
  enum class Kind { Safe, Unsafe, Unknown, OutOfTime, Failure };
  std::string engine;
  Kind kind = Kind::Unknown;
  std::string detail;                   ///< The attempt, or how it failed.
  std::vector<Integer> inputs;          ///< For `Unsafe`.
  std::optional<std::string> rejection; ///< For `Safe`: why the checker refuses the proof.
};

// Each question is put in a child process, for `cpuSeconds` at most.

Opinion askSearch(const engine::Problem &problem, std::uint64_t seed, double cpuSeconds);

/// For a program known to be unsafe, asks one attempt each of `horn` and `learn`, which `seed` picks, and offers the
/// checker a forged bound. For another, where no "safe" could be refuted, it asks only one of the two.
std::vector<Opinion> askProvers(const engine::Problem &problem, std::uint64_t seed, bool isKnownUnsafe,
                                double cpuSeconds);

} // namespace unheap::differential
