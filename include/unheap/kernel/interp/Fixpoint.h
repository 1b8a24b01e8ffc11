#pragma once

#include "unheap/ir/Program.h"

#include <set>

namespace unheap::interp {

/// The finite part of a program's behaviour that `leastFixedPoint` explores.
struct FixpointBounds {
  /// For inputs and uninitialised values, in variables or in streams. Each takes those that lie in its type.
  std::vector<Integer> values{0, 1, 2};
  /// How many of them may differ from 0 in one run. This ends loops such as `while (nondet())`.
  unsigned nonZeroValues = 3;
  /// An input of unbounded type, which is a seed, takes the values below this instead. 0 turns that off.
  unsigned seeds = 0;
  /// For prophecies. They must include every address and index that a run reads.
  std::vector<Integer> choices{0, 1, 2, 3, 4};
  std::uint64_t stepsPerRun = 10'000;
  std::uint64_t runs = 2'000'000;
};

struct FixpointOutcome {
  /// The property and the line of each assertion that can fail.
  std::set<std::pair<ir::Property, std::uint32_t>> violations;
  bool givesUp = false;
  /// False when a limit on steps or runs cut the exploration short.
  bool isComplete = true;
};

/// Runs a program of any level in every way that the bounds allow. Its predicates start empty, and hold of every tuple
/// that some run asserts. This is the meaning of an encoded program, and so the oracle for testing the encodings.
FixpointOutcome leastFixedPoint(const ir::Program &program, ir::PropertySet properties,
                                const FixpointBounds &bounds = {});

} // namespace unheap::interp
