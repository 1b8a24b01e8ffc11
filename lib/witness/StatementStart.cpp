// A witness's target must be the start of a statement or full expression, while the IR locates the faulting operator.
// Punctuation and a few keywords are enough to get from the one to the other.

#include "Path.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::witness {
namespace {

bool isWordCharacter(char c) { return llvm::isAlnum(c) || c == '_' || c == '$' || !llvm::isASCII(c); }

/// The length up to and including the first `close` that no backslash escapes.
std::size_t lengthThrough(llvm::StringRef text, char close) {
  for (std::size_t index = 1; index < text.size(); ++index) {
    if (text[index] == close || text[index] == '\n')
      return index + 1;
    if (text[index] == '\\')
      ++index;
  }
  return text.size();
}

/// The length of the white space, comment or directive that starts `text`, or 0.
std::size_t triviaLength(llvm::StringRef text) {
  if (text.starts_with("/*"))
    return std::min(text.find("*/", 2), text.size() - 2) + 2;
  if (text.starts_with("//") || text.starts_with("#"))
    return lengthThrough(text, '\n');
  return llvm::isSpace(text.front()) || text.front() == '\\' ? 1 : 0;
}

std::size_t tokenLength(llvm::StringRef text) {
  if (text.front() == '"' || text.front() == '\'')
    return lengthThrough(text, text.front());
  return std::max<std::size_t>(1, text.take_while(isWordCharacter).size());
}

/// Follows the tokens of a file, and says after which ones a statement or full expression starts.
class BoundaryTracker {
public:
  bool isBoundary(llvm::StringRef token) {
    bool opensHeader = llvm::is_contained({"if", "while", "for", "switch"}, std::exchange(previous_, token));
    if (token == "(") {
      headers_.push_back(opensHeader);
      return opensHeader;
    }
    if (token == ")" && !headers_.empty())
      return headers_.pop_back_val();
    if (token == "?")
      ++openConditionals_;
    if (token == ":" && openConditionals_ > 0) {
      --openConditionals_;
      return false;
    }
    return llvm::is_contained({";", "{", "}", ":", "else", "do"}, token);
  }

private:
  llvm::StringRef previous_;
  llvm::SmallVector<bool> headers_; ///< For each open parenthesis, whether a controlling keyword opened it.
  unsigned openConditionals_ = 0;
};

} // namespace

std::optional<std::size_t> offsetOf(std::string_view source, const Place &place) {
  if (place.line == 0 || place.column == 0)
    return std::nullopt;
  llvm::StringRef rest = source;
  for (std::uint32_t line = 1; line < place.line && !rest.empty(); ++line)
    rest = rest.split('\n').second;
  if (place.column > rest.split('\n').first.size())
    return std::nullopt;
  return source.size() - rest.size() + place.column - 1;
}

std::optional<Place> startOfStatement(std::string_view source, const Place &place) {
  llvm::StringRef text(source);
  std::optional<std::size_t> target = offsetOf(text, place);
  if (!target)
    return std::nullopt;

  BoundaryTracker tracker;
  std::size_t start = 0;
  bool afterBoundary = true;
  for (std::size_t offset = 0; offset <= *target;) {
    llvm::StringRef rest = text.drop_front(offset);
    std::size_t length = triviaLength(rest);
    if (length == 0) {
      length = tokenLength(rest);
      if (afterBoundary)
        start = offset;
      afterBoundary = tracker.isBoundary(rest.take_front(length));
    }
    offset += length;
  }
  llvm::StringRef before = text.take_front(start);
  std::size_t lineStart = before.rfind('\n') + 1;
  return Place{place.file, static_cast<std::uint32_t>(before.count('\n') + 1),
               static_cast<std::uint32_t>(start - lineStart + 1), place.function};
}

} // namespace unheap::witness
