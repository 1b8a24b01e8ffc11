#include "unheap/support/Integer.h"

#include <algorithm>

namespace unheap {

std::string toString(Integer value) {
  std::string text;
  for (Integer rest = value; rest != 0 || text.empty(); rest /= 10) {
    int digit = static_cast<int>(rest % 10);
    text += static_cast<char>('0' + (digit < 0 ? -digit : digit));
  }
  if (value < 0)
    text += '-';
  std::reverse(text.begin(), text.end());
  return text;
}

std::optional<Integer> parseInteger(std::string_view text) {
  bool isNegative = text.starts_with('-');
  text.remove_prefix(isNegative ? 1 : 0);
  if (text.empty())
    return std::nullopt;
  Integer value = 0;
  for (char digit : text) {
    if (digit < '0' || digit > '9' || __builtin_mul_overflow(value, 10, &value) ||
        __builtin_add_overflow(value, isNegative ? '0' - digit : digit - '0', &value))
      return std::nullopt;
  }
  return value;
}

} // namespace unheap
