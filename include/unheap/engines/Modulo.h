#pragma once

#include "unheap/support/Integer.h"

#include <cstdint>

namespace unheap::engine {

/// Arithmetic modulo a prime, in which the numbers of an elimination cannot grow.
template <std::int64_t Prime> struct Modulo {
  static constexpr std::int64_t prime = Prime;

  static std::int64_t residueOf(Integer value) { return static_cast<std::int64_t>(((value % prime) + prime) % prime); }
  static std::int64_t nearestToZero(std::int64_t residue) { return residue > prime / 2 ? residue - prime : residue; }

  static std::int64_t inverseOf(std::int64_t residue) {
    Integer result = 1, square = residue;
    for (std::int64_t exponent = prime - 2; exponent > 0; exponent /= 2, square = square * square % prime)
      if (exponent % 2 == 1)
        result = result * square % prime;
    return static_cast<std::int64_t>(result);
  }
};

} // namespace unheap::engine
