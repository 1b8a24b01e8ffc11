#pragma once

#include "unheap/engines/Engine.h"

namespace unheap::horn {

/// How a program becomes Horn clauses. A proof records what it takes for the checker to arrive at the same clauses.
struct Recipe {
  encode::EncodingOptions encoding;
  unsigned unrolling = 0;
  bool assumeNonNull = false;
  /// Give up at once if a loop is left after unrolling.
  bool needsNoLoops = false;
};

/// Lowers and encodes the program, and runs Spacer on its clauses.
engine::Answer solve(const engine::Problem &problem, const Recipe &recipe, const engine::Progress &progress);

} // namespace unheap::horn
