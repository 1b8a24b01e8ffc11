#pragma once

#include "unheap/support/Error.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace unheap::fuzz {

inline std::string_view textOf(const std::uint8_t *data, std::size_t size) {
  return {reinterpret_cast<const char *>(data), size};
}

/// What `parse` returns, or nothing when it refuses its input. An internal error is no refusal, and ends the process.
template <typename Parse> auto unlessRefused(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const Error &error) {
    if (error.kind() == ErrorKind::Internal)
      throw;
    return std::nullopt;
  }
}

inline void require(bool condition, const char *rule) {
  if (!condition) {
    std::fprintf(stderr, "broken rule: %s\n", rule);
    std::abort();
  }
}

} // namespace unheap::fuzz
