#include "unheap/system/Markup.h"

#include "unheap/support/TextFile.h"

namespace unheap {

std::string escapeMarkup(std::string_view text) {
  std::string printable = toPrintable(text);
  std::string result;
  for (std::size_t index = 0; index < printable.size(); ++index) {
    std::string_view character = std::string_view(printable).substr(index, 3);
    if (character == "\uFFFE" || character == "\uFFFF") {
      result += "\uFFFD";
      index += 2;
    } else if (std::string_view("<>&\"'").find(printable[index]) != std::string_view::npos) {
      result += "&#" + std::to_string(printable[index]) + ";";
    } else {
      result += printable[index];
    }
  }
  return result;
}

} // namespace unheap
