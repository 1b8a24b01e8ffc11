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

/// Follows the tokens of a file, and knows where the statement or full expression of the last one starts.
class StatementTracker {
public:
  std::size_t start() const { return start_; }

  void follow(llvm::StringRef token, std::size_t offset) {
    if (isAfterBoundary_)
      start_ = offset;
    if (token == "(" || token == "{" || token == "[")
      isAfterBoundary_ = open(token);
    else if (token == ")" || token == "}" || token == "]")
      isAfterBoundary_ = close();
    else
      isAfterBoundary_ = isSeparator(token);
    previous_ = {token, previous_[0]};
  }

private:
  enum class Bracket {
    Block,
    Header,    ///< The parentheses of `if`, `while`, `for` or `switch`.
    Arguments, ///< Or parameters. A brace after them opens a block.
    Other,     ///< A part of an expression or a declaration, such as a cast or an initialiser list.
  };

  struct Open {
    Bracket kind;
    std::size_t outerStart;
  };

  bool holdsStatements() const { return open_.empty() || open_.back().kind == Bracket::Block; }

  Bracket parenthesisKind() const {
    if (llvm::is_contained({"if", "while", "for", "switch"}, previous_[0]))
      return Bracket::Header;
    const bool followsName = !previous_[0].empty() && isWordCharacter(previous_[0].front()) &&
                             !llvm::is_contained({"return", "else", "do", "sizeof"}, previous_[0]);
    return followsName || open_.empty() ? Bracket::Arguments : Bracket::Other;
  }

  Bracket braceKind() const {
    auto isTag = [](llvm::StringRef word) { return word == "struct" || word == "union" || word == "enum"; };
    if (previous_[0] == "(") // A statement expression.
      return Bracket::Block;
    const bool isCompoundLiteral = previous_[0] == ")" && lastClosed_ == Bracket::Other;
    return !holdsStatements() || previous_[0] == "=" || isCompoundLiteral || llvm::any_of(previous_, isTag)
               ? Bracket::Other
               : Bracket::Block;
  }

  bool open(llvm::StringRef token) {
    const Bracket kind = token == "(" ? parenthesisKind() : token == "{" ? braceKind() : Bracket::Other;
    open_.push_back({kind, start_});
    return kind == Bracket::Block || kind == Bracket::Header;
  }

  bool close() {
    if (open_.empty())
      return false;
    const Open closed = open_.pop_back_val();
    lastClosed_ = closed.kind;
    start_ = closed.outerStart;
    return closed.kind == Bracket::Header || (closed.kind == Bracket::Block && holdsStatements());
  }

  bool isSeparator(llvm::StringRef token) {
    if (token == "?")
      ++openConditionals_;
    if (token == ":" && openConditionals_ > 0) {
      --openConditionals_;
      return false;
    }
    if (token == ";")
      return holdsStatements() || open_.back().kind == Bracket::Header;
    return holdsStatements() && llvm::is_contained({":", "else", "do"}, token);
  }

  std::size_t start_ = 0;
  bool isAfterBoundary_ = true;
  std::array<llvm::StringRef, 2> previous_;
  llvm::SmallVector<Open> open_;
  Bracket lastClosed_ = Bracket::Other;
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

  StatementTracker tracker;
  for (std::size_t offset = 0; offset <= *target;) {
    llvm::StringRef rest = text.drop_front(offset);
    std::size_t length = triviaLength(rest);
    if (length == 0) {
      length = tokenLength(rest);
      tracker.follow(rest.take_front(length), offset);
    }
    offset += length;
  }
  llvm::StringRef before = text.take_front(tracker.start());
  std::size_t lineStart = before.rfind('\n') + 1;
  return Place{place.file, static_cast<std::uint32_t>(before.count('\n') + 1),
               static_cast<std::uint32_t>(before.size() - lineStart + 1), place.function};
}

} // namespace unheap::witness
