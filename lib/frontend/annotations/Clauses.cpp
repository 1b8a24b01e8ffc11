#include "Clauses.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <array>

namespace unheap::frontend {
namespace {

constexpr std::array<llvm::StringRef, 3> checkedKeywords{"requires", "ensures", "loop"};
constexpr std::array<llvm::StringRef, 11> uncheckedKeywords{"assigns", "terminates", "decreases", "allocates",
                                                            "frees",   "exits",      "assert",    "check",
                                                            "admit",   "complete",   "disjoint"};
/// What follows one of these is no list of plain clauses.
constexpr std::array<llvm::StringRef, 11> openingKeywords{
    "behavior", "for", "ghost", "predicate", "logic", "lemma", "axiomatic", "inductive", "type", "global", "invariant"};

llvm::StringRef leadingWord(llvm::StringRef text) {
  return text.take_while([](char c) { return llvm::isAlnum(c) || c == '_'; });
}

/// The length of the character or string literal that starts the text, and otherwise 1. A prime ends a name.
std::size_t literalLength(llvm::StringRef text, char previous) {
  if ((text.front() != '"' && text.front() != '\'') || llvm::isAlnum(previous) || previous == '_' || previous == '\'')
    return 1;
  for (std::size_t end = 1; end < text.size() && text[end] != '\n'; end += text[end] == '\\' ? 2 : 1)
    if (text[end] == text.front())
      return end + 1;
  return 1;
}

/// The comment with spaces for its delimiters, its `@` signs, its line ends and the remarks in it.
std::string blanked(llvm::StringRef comment) {
  if (comment.starts_with("/*"))
    comment.consume_back("*/");
  std::string text;
  while (text.size() < comment.size()) {
    const llvm::StringRef rest = comment.drop_front(text.size());
    if (text.empty() || rest.starts_with("//@"))
      text += "   ";
    else if (rest.starts_with("//"))
      text.append(std::min(rest.find('\n'), rest.size()), ' ');
    else if (rest.front() == '@' || llvm::isSpace(rest.front()) || rest.starts_with("\\\n") || rest.starts_with("\\\r"))
      text += ' ';
    else
      text += rest.take_front(literalLength(rest, text.back()));
  }
  return text;
}

/// Where the clause that starts the text ends. Each binder, as in `\forall integer i;`, has a semicolon of its own.
std::size_t endOfClause(llvm::StringRef text) {
  std::size_t binders = 0;
  for (std::size_t at = 0; at < text.size(); at += literalLength(text.drop_front(at), at == 0 ? ' ' : text[at - 1])) {
    if (text[at] == '\\' && llvm::is_contained({"forall", "exists", "let"}, leadingWord(text.drop_front(at + 1))))
      ++binders;
    else if (text[at] == ';' && binders-- == 0)
      return at;
  }
  return llvm::StringRef::npos;
}

std::string bodyOfClause(llvm::StringRef text) {
  text = text.trim();
  if (llvm::StringRef rest = text.drop_front(leadingWord(text).size()).ltrim();
      !rest.starts_with("::") && rest.consume_front(":"))
    text = rest.ltrim();
  std::string body;
  while (!text.empty()) {
    const llvm::StringRef next = text.take_front(literalLength(text, body.empty() ? ' ' : body.back()));
    if (next != " " || body.back() != ' ')
      body += next;
    text = text.drop_front(next.size());
  }
  return body;
}

} // namespace

bool isAnnotation(llvm::StringRef comment) {
  if (!comment.consume_front("/*@") && !comment.consume_front("//@"))
    return false;
  return comment.empty() || llvm::isSpace(comment.front()) || llvm::is_contained(checkedKeywords, leadingWord(comment));
}

bool declaresLogic(const Clause &clause) {
  return clause.kind == Clause::Kind::Unchecked &&
         llvm::is_contained({"ghost", "predicate", "logic", "axiomatic", "inductive"}, clause.text);
}

std::vector<Clause> clausesOf(llvm::StringRef comment,
                              llvm::function_ref<void(std::size_t, const std::string &)> fail) {
  const std::string text = blanked(comment);
  std::vector<Clause> clauses;
  for (llvm::StringRef rest = llvm::StringRef(text).ltrim(); !rest.empty(); rest = rest.ltrim()) {
    const std::size_t offset = text.size() - rest.size();
    std::string keyword = leadingWord(rest).str();
    rest = rest.drop_front(keyword.size()).ltrim();
    if (llvm::is_contained(openingKeywords, keyword)) {
      clauses.push_back({Clause::Kind::Unchecked, keyword, offset});
      break;
    }
    if (!llvm::is_contained(checkedKeywords, keyword) && !llvm::is_contained(uncheckedKeywords, keyword)) {
      for (llvm::StringRef known : checkedKeywords)
        if (known.edit_distance_insensitive(keyword) <= known.size() / 3)
          fail(offset, "'" + keyword + "' starts no clause; did you mean '" + known.str() + "'?");
      if (!clauses.empty())
        fail(offset, "expected 'requires', 'ensures' or 'loop invariant'");
      return {{Clause::Kind::Unknown, keyword, offset}};
    }
    if (keyword == "loop") {
      const llvm::StringRef second = leadingWord(rest);
      if (!llvm::is_contained({"invariant", "assigns", "variant", "allocates", "frees", "pragma", "unroll"}, second))
        fail(offset, "expected 'loop invariant'");
      keyword += " " + second.str();
      rest = rest.drop_front(second.size());
    }
    const std::size_t end = endOfClause(rest);
    if (end == llvm::StringRef::npos)
      fail(offset, "this '" + keyword + "' clause does not end with ';'");
    Clause clause{keyword == "requires"         ? Clause::Kind::Requires
                  : keyword == "ensures"        ? Clause::Kind::Ensures
                  : keyword == "loop invariant" ? Clause::Kind::LoopInvariant
                                                : Clause::Kind::Unchecked,
                  bodyOfClause(rest.take_front(end)), offset};
    if (clause.kind == Clause::Kind::Unchecked)
      clause.text = keyword;
    else if (clause.text.empty())
      fail(offset, "this '" + keyword + "' clause has no condition");
    clauses.push_back(std::move(clause));
    rest = rest.drop_front(end + 1);
  }
  return clauses;
}

} // namespace unheap::frontend
