#pragma once

#include <cstdint>
#include <string>

namespace unheap::differential {

enum class Label {
  Safe,       ///< It violates no property, by construction.
  Planted,    ///< A safe program with one change, which usually makes a bug.
  Unlabelled, ///< Random statements, which may do anything but read uninitialised memory.
};

struct GeneratedProgram {
  std::uint64_t seed = 0;
  Label label = Label::Safe;
  /// Without `prelude`. Its names, but for `main`, end in the seed, so that many programs can share a file.
  std::string text;
};

/// Declares what generated programs call.
extern const char *const prelude;

/// Random statements end by checking that this variable, which sums up their state, is not this number.
inline constexpr const char *checksumName = "checksum";
inline constexpr const char *unreachableChecksum = "1234567890123";

/// The same seed gives the same program on every machine.
GeneratedProgram generate(std::uint64_t seed);

/// A program without a heap, which computes its checksum from a few values near the ends of the integer types.
GeneratedProgram generateArithmetic(std::uint64_t seed);

} // namespace unheap::differential
