#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace unheap {

/// Wide enough for every value of a 64-bit C type, signed or not, and for their sums.
using Integer = __int128;

std::string toString(Integer value);

/// Reads a decimal number with an optional minus sign, and nothing else.
std::optional<Integer> parseInteger(std::string_view text);

constexpr Integer powerOfTwo(unsigned exponent) { return Integer{1} << exponent; }

} // namespace unheap
