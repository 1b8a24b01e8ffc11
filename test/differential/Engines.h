#pragma once

#include "unheap/engine/Engine.h"

namespace unheap::differential {

/// What one engine said, before anything checked it.
struct Opinion {
  enum class Kind { Safe, Unsafe, Unknown, Failure };
  std::string engine;
  Kind kind = Kind::Unknown;
  std::string detail;                   ///< The attempt, or how it failed.
  std::vector<Integer> inputs;          ///< For `Unsafe`.
  std::optional<std::string> rejection; ///< For `Safe`: why the checker refuses the proof.
};

/// Asks the search, and one attempt each of `horn` and `learn`, which `seed` picks. When the program is known to be
/// unsafe, it also offers the checker a forged bound. Each runs in a child, for `cpuSeconds` at most.
std::vector<Opinion> askEngines(const engine::Problem &problem, std::uint64_t seed, bool isKnownUnsafe,
                                double cpuSeconds);

} // namespace unheap::differential
