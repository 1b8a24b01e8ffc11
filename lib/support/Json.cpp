#include "unheap/support/Json.h"

namespace unheap {

llvm::Expected<llvm::json::Value> parseJson(std::string_view text) {
  constexpr int deepest = 64;
  int depth = 0;
  bool inString = false;
  for (std::size_t index = 0; index < text.size(); ++index) {
    const char c = text[index];
    if (c == '\\')
      ++index;
    else if (c == '"')
      inString = !inString;
    else if (!inString && (c == ']' || c == '}'))
      --depth;
    else if (!inString && (c == '[' || c == '{') && ++depth > deepest)
      return llvm::createStringError("it is nested too deeply");
  }
  return llvm::json::parse(text);
}

} // namespace unheap
