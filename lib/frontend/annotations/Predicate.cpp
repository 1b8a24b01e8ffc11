// Spells ACSL's operators in C. What the two have in common is left for Clang to parse.
#include "Clauses.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {
namespace {

using Words = llvm::ArrayRef<llvm::StringRef>;
using WordSet = std::initializer_list<llvm::StringRef>;

constexpr std::size_t mostWordsInPredicate = 1000;

[[noreturn]] void rejectPredicate(const std::string &message) { throw Error(ErrorKind::Compilation, message); }

std::size_t wordLength(llvm::StringRef text) {
  std::size_t length = 1;
  if (text.front() == '"' || text.front() == '\'') {
    while (length < text.size() && text[length] != text.front())
      length += text[length] == '\\' ? 2 : 1;
    if (length >= text.size())
      rejectPredicate("a literal does not end");
    return length + 1;
  }
  const auto isLetter = [](char c) { return llvm::isAlnum(c) || c == '_' || c == '$' || !llvm::isASCII(c); };
  if (isLetter(text.front()) || text.front() == '\\') {
    const auto isFraction = [&] {
      return llvm::isDigit(text.front()) && text[length] == '.' && !text.substr(length).starts_with("..");
    };
    while (length < text.size() && (isLetter(text[length]) || isFraction()))
      ++length;
    return length;
  }
  for (llvm::StringRef sign :
       {"<==>", "==>", "->", "..", "&&", "||", "^^", "==", "!=", "<=", ">=", "<<", ">>", "++", "--"})
    if (text.starts_with(sign))
      return sign.size();
  return 1;
}

std::vector<llvm::StringRef> wordsOf(llvm::StringRef text) {
  std::vector<llvm::StringRef> words;
  std::string closers;
  for (text = text.ltrim(); !text.empty(); text = text.drop_front(words.back().size()).ltrim()) {
    const llvm::StringRef word = words.emplace_back(text.take_front(wordLength(text)));
    if (word.starts_with("\\") && !llvm::is_contained({"\\null", "\\true", "\\false", "\\valid", "\\valid_read"}, word))
      throw Error(ErrorKind::Unsupported, "'" + word.str() + "' is not supported in a precondition");
    if (llvm::is_contained({"=", "++", "--"}, word))
      rejectPredicate("a precondition cannot change anything, as '" + word.str() + "' would");
    if (word == "(" || word == "[")
      closers += word == "(" ? ')' : ']';
    else if (!closers.empty() && word == llvm::StringRef(&closers.back(), 1))
      closers.pop_back();
    else if (llvm::is_contained({")", "]", "{", "}", "#", ";"}, word))
      rejectPredicate("unexpected '" + word.str() + "'");
  }
  if (!closers.empty())
    rejectPredicate("expected '" + closers.substr(closers.size() - 1) + "'");
  if (words.size() > mostWordsInPredicate)
    throw Error(ErrorKind::Unsupported, "the clause has more than " + std::to_string(mostWordsInPredicate) + " tokens");
  return words;
}

/// The position of the first of these words outside all brackets, or else the number of words.
std::size_t findOutside(Words words, WordSet wanted) {
  int depth = 0;
  for (auto [index, word] : llvm::enumerate(words)) {
    depth -= word == ")" || word == "]" ? 1 : 0;
    if (depth == 0 && llvm::is_contained(wanted, word))
      return index;
    depth += word == "(" || word == "[" ? 1 : 0;
  }
  return words.size();
}

std::string spellInC(Words words);

/// The argument of `\valid`, which is `p` or `p + (low .. high)`.
std::string spellValidity(Words words) {
  const std::size_t plus = findOutside(words, {"+"});
  const Words range = plus + 3 < words.size() ? words.slice(plus + 2, words.size() - plus - 3) : Words();
  const std::size_t dots = findOutside(range, {".."});
  if (dots == range.size())
    return validRange.str() + "(" + spellInC(words) + ", 0, 0)";
  return validRange.str() + "(" + spellInC(words.take_front(plus)) + ", " + spellInC(range.take_front(dots)) + ", " +
         spellInC(range.drop_front(dots + 1)) + ")";
}

std::string spellOperand(Words words) {
  std::vector<std::string> parts;
  while (!words.empty()) {
    const llvm::StringRef word = words.front();
    const bool isValidity = word.starts_with("\\valid");
    words = words.drop_front(isValidity ? 1 : 0);
    if (isValidity && (words.empty() || words.front() != "("))
      rejectPredicate("expected '(' after '" + word.str() + "'");
    const std::size_t last = isValidity || word == "(" || word == "[" ? findOutside(words, {")", "]"}) : 0;
    if (isValidity)
      parts.push_back(spellValidity(words.slice(1, last - 1)));
    else if (last != 0)
      parts.push_back(word.str() + spellInC(words.slice(1, last - 1)) + words[last].str());
    else if (word == "\\null" || word == "NULL")
      parts.emplace_back("((void *)0)");
    else if (word == "\\true" || word == "\\false")
      parts.emplace_back(word == "\\true" ? "1" : "0");
    else
      parts.push_back((word == "valid_string" || word == "valid_read_string" ? validString : word).str());
    words = words.drop_front(last + 1);
  }
  return llvm::join(parts, " ");
}

/// In ACSL, `a <= b < c` says that both comparisons hold.
std::string spellComparisons(Words words) {
  const WordSet relations{"<", "<=", ">", ">=", "==", "!="};
  const std::size_t first = findOutside(words, relations);
  const Words rest = words.drop_front(std::min(first + 1, words.size()));
  const std::size_t second = findOutside(rest, relations);
  if (second == rest.size() || findOutside(rest.take_front(second), {"&", "|", "^"}) != second)
    return spellOperand(words);
  return spellOperand(words.take_front(first + 1 + second)) + " && " + spellComparisons(rest);
}

std::string spellInC(Words words) {
  for (WordSet loosest : {WordSet{","}, {"?", ":"}, {"<==>"}, {"==>"}, {"||"}, {"^^"}, {"&&"}}) {
    const std::size_t at = findOutside(words, loosest);
    if (at == words.size())
      continue;
    const std::string left = spellInC(words.take_front(at)), right = spellInC(words.drop_front(at + 1));
    if (words[at] == "==>")
      return "(!(" + left + ") || (" + right + "))";
    if (words[at] == "<==>" || words[at] == "^^")
      return "(!(" + left + (words[at] == "^^" ? ") != !(" : ") == !(") + right + "))";
    return left + " " + words[at].str() + " " + right;
  }
  return spellComparisons(words);
}

} // namespace

std::string predicateInC(llvm::StringRef predicate) { return spellInC(wordsOf(predicate)); }

} // namespace unheap::frontend
