#pragma once

#include "HintReader.h"

namespace unheap::learn {

/// A run that comes to a hint's cut in a state in which it is false.
struct Refutation {
  std::vector<Integer> inputs;
  std::string state; ///< As in "on arrival 3 at loop 1 of main, i = 2".
  std::uint64_t steps = 0;
};

/// For each hint, the shortest of so many random runs that breaks it.
std::vector<std::optional<Refutation>> refute(const System &system, const std::vector<PlacedHint> &hints,
                                              unsigned runs);

} // namespace unheap::learn
