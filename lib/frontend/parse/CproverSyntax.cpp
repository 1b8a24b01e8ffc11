#include "CproverSyntax.h"

#include <clang/Basic/LangOptions.h>
#include <clang/Lex/Lexer.h>
#include <llvm/ADT/StringSet.h>

namespace unheap::frontend {
namespace {

constexpr llvm::StringLiteral uninterpreted = "__CPROVER_uninterpreted_", fortified = "__builtin___";

struct RawToken {
  clang::tok::TokenKind kind;
  llvm::StringRef text;
  bool isAtFileScope = false; ///< Outside all brackets and directives.
  bool endsDirective = false;
};

std::vector<RawToken> rawTokensOf(llvm::StringRef text) {
  clang::LangOptions language;
  language.LineComment = 1;
  clang::Lexer lexer({}, language, text.begin(), text.begin(), text.end());
  std::vector<RawToken> tokens;
  bool isInDirective = false;
  int depth = 0;
  for (clang::Token token; lexer.LexFromRawLexer(token), token.isNot(clang::tok::eof);) {
    if (token.isAtStartOfLine() && std::exchange(isInDirective, token.is(clang::tok::hash)))
      tokens.back().endsDirective = true;
    if (!isInDirective)
      depth += token.isOneOf(clang::tok::l_brace, clang::tok::l_paren)   ? 1
               : token.isOneOf(clang::tok::r_brace, clang::tok::r_paren) ? -1
                                                                         : 0;
    tokens.push_back({token.getKind(),
                      {lexer.getBufferLocation() - token.getLength(), token.getLength()},
                      depth == 0 && !isInDirective});
  }
  return tokens;
}

/// The first token after `from` that is one of `ends` outside brackets, closes a bracket of before, or follows the
/// directive.
std::size_t endOfGroup(llvm::ArrayRef<RawToken> tokens, std::size_t from, llvm::StringRef ends) {
  std::size_t index = from + 1;
  for (int depth = 0; index < tokens.size() && !tokens[index - 1].endsDirective; ++index) {
    const char single = tokens[index].text.size() == 1 ? tokens[index].text.front() : ' ';
    depth += llvm::StringRef("([{").contains(single) ? 1 : llvm::StringRef(")]}").contains(single) ? -1 : 0;
    if (depth < 0 || (depth == 0 && ends.contains(single)))
      break;
  }
  return index;
}

class RewritingFileSystem : public llvm::vfs::ProxyFileSystem {
public:
  using ProxyFileSystem::ProxyFileSystem;

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine &path) override {
    return isRewritten(path.str()) ? rewritten_.status(path) : ProxyFileSystem::status(path);
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const llvm::Twine &path) override {
    return isRewritten(path.str()) ? rewritten_.openFileForRead(path) : ProxyFileSystem::openFileForRead(path);
  }

private:
  bool isRewritten(const std::string &path) {
    const auto [entry, isNew] = verdicts_.try_emplace(path, false);
    if (!isNew || llvm::StringRef(path).starts_with("/usr/"))
      return entry->second;
    const auto found = ProxyFileSystem::status(path);
    const auto buffer = found && found->isRegularFile() ? getUnderlyingFS().getBufferForFile(path) : found.getError();
    if (found && found->isRegularFile() && buffer)
      if (const std::optional<std::string> text = withoutCproverSyntax((*buffer)->getBuffer()))
        entry->second = !rewritten_.setCurrentWorkingDirectory(*getCurrentWorkingDirectory()) &&
                        rewritten_.addFile(path, 0, llvm::MemoryBuffer::getMemBufferCopy(*text, path));
    return entry->second;
  }

  llvm::StringMap<bool> verdicts_;
  llvm::vfs::InMemoryFileSystem rewritten_;
};

} // namespace

std::optional<std::string> withoutCproverSyntax(llvm::StringRef text) {
  if (!text.contains("==>") && !text.contains("__CPROVER_forall") && !text.contains("__CPROVER_exists") &&
      !text.contains(uninterpreted) && !text.contains(fortified))
    return std::nullopt;
  const std::vector<RawToken> tokens = rawTokensOf(text);
  std::map<std::size_t, std::string> spellings;
  auto spellingOf = [&](std::size_t index) -> std::string & {
    return spellings.try_emplace(index, tokens[index].text).first->second;
  };
  for (std::size_t index = 0; index + 2 < tokens.size(); ++index) {
    const RawToken &token = tokens[index], &next = tokens[index + 1];
    if (token.kind == clang::tok::equalequal && next.kind == clang::tok::greater &&
        token.text.end() == next.text.begin()) {
      // Before `?`, the conditional would bind wrongly, so it is left to fail.
      if (const std::size_t end = endOfGroup(tokens, index + 1, ";,?:");
          end == tokens.size() || tokens[end].text != "?") {
        spellingOf(index) = "?!";
        spellingOf(index + 1) = "!(";
        spellingOf(end - 1) += "):1";
      }
    } else if (token.isAtFileScope && token.text.starts_with(uninterpreted) && next.text == "(" &&
               tokens[index + 2].text != ")") {
      // CBMC lets its declarations disagree on `const`.
      spellingOf(index).insert(0, "__attribute__((overloadable)) ");
    } else if (token.isAtFileScope && token.text.starts_with(fortified) && index > 0 && tokens[index - 1].text == "*") {
      // CBMC's stubs define these, which Clang forbids, and calls only under _FORTIFY_SOURCE.
      spellingOf(index).replace(0, fortified.size(), "__stub_of___");
    } else if ((token.text == "__CPROVER_forall" || token.text == "__CPROVER_exists") &&
               next.kind == clang::tok::l_brace) {
      const std::size_t semicolon = endOfGroup(tokens, index + 1, ";"), end = endOfGroup(tokens, index + 1, "");
      if (semicolon < end && end < tokens.size()) {
        spellingOf(index + 1) = "(";
        spellingOf(semicolon) = ",";
        spellingOf(end) = ")";
      }
    }
  }
  if (spellings.empty())
    return std::nullopt;
  std::string result;
  const char *done = text.begin();
  for (const auto &[index, spelling] : spellings) {
    result.append(done, tokens[index].text.begin()).append(spelling);
    done = tokens[index].text.end();
  }
  return result.append(done, text.end());
}

llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>
withoutCproverSyntax(llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> files) {
  return llvm::makeIntrusiveRefCnt<RewritingFileSystem>(std::move(files));
}

llvm::ArrayRef<const char *> cproverMacros() {
  static constexpr std::array macros{
      "-D__CPROVER_forall(variable,...)=__unheap_forall(({variable;(_Bool)(__VA_ARGS__);}))",
      "-D__CPROVER_exists(variable,...)=__unheap_exists(({variable;(_Bool)(__VA_ARGS__);}))"};
  return macros;
}

} // namespace unheap::frontend
