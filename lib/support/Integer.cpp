#include "unheap/support/Integer.h"

#include <array>
#include <charconv>

namespace unheap {

std::string toString(Integer value) {
  std::array<char, 40> text{}; // A sign and 39 digits.
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::optional<Integer> parseInteger(std::string_view text) {
  Integer value = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

} // namespace unheap
