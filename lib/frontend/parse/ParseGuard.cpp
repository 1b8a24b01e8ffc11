#include "ParseGuard.h"

#include "Limits.h"

#include <clang/Lex/MacroArgs.h>

namespace unheap::frontend {
namespace {

namespace tok = clang::tok;

std::uintptr_t stackPosition() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

} // namespace

ParseGuard::ParseGuard(clang::Preprocessor &preprocessor) : preprocessor_(preprocessor), stackBase_(stackPosition()) {}

ParseGuard &ParseGuard::install(clang::Preprocessor &preprocessor) {
  std::unique_ptr<ParseGuard> owned(new ParseGuard(preprocessor));
  ParseGuard *guard = owned.get();
  preprocessor.addPPCallbacks(std::move(owned));
  preprocessor.setTokenWatcher([guard](const clang::Token &token) { guard->watch(token); });
  return *guard;
}

void ParseGuard::MacroExpands(const clang::Token &name, const clang::MacroDefinition &macro, clang::SourceRange,
                              const clang::MacroArgs *arguments) {
  macroTokens_ += 1 + macro.getMacroInfo()->getNumTokens();
  if (arguments)
    for (unsigned index = 0; index < arguments->getNumMacroArguments(); ++index)
      macroTokens_ += clang::MacroArgs::getArgLength(arguments->getUnexpArgument(index));
  if (macroTokens_ > limits::tokens)
    stop(name, "macros expand to more than " + std::to_string(limits::tokens) + " tokens");
  checkStack(name);
  // The parser sees nothing of an argument that is still being expanded, so that is stopped here.
  if (excess_)
    name.getIdentifierInfo()->setHasMacroDefinition(false);
}

void ParseGuard::watch(const clang::Token &token) {
  followBrackets(token);
  checkStack(token);
  checkDesignator(token);
  if (++tokens_ > limits::tokens)
    stop(token, "the file has more than " + std::to_string(limits::tokens) + " tokens after preprocessing");
  if (++statementTokens_ > limits::statementTokens)
    stop(token, "this statement has more than " + std::to_string(limits::statementTokens) + " tokens");
  if (brackets_.size() > limits::nesting)
    stop(token, "brackets are nested more than " + std::to_string(limits::nesting) + " deep");
  // Clang has no other way to interrupt its parser, and an exception must not pass through it.
  if (excess_ && !token.isAnnotation()) {
    const_cast<clang::Token &>(token).setKind(tok::eof);
    const_cast<clang::Token &>(token).setIdentifierInfo(nullptr);
  }
}

void ParseGuard::checkStack(const clang::Token &token) {
  if (stackPosition() + limits::parserStackBytes < stackBase_)
    stop(token, "the code is nested too deeply");
}

void ParseGuard::checkDesignator(const clang::Token &token) {
  if (!token.is(tok::numeric_constant) || brackets_.empty() || brackets_.back() != Bracket::Designator)
    return;
  std::string spelling = preprocessor_.getSpelling(token);
  if (std::size_t index = 0;
      !llvm::StringRef(spelling).rtrim("uUlL").getAsInteger(0, index) && index > limits::designatedIndex)
    stop(token, "this initialiser designates an index above " + std::to_string(limits::designatedIndex));
}

void ParseGuard::followBrackets(const clang::Token &token) {
  bool inList = !brackets_.empty() && brackets_.back() == Bracket::List;
  if (token.is(tok::semi) || (token.is(tok::comma) && inList)) {
    statementTokens_ = 0;
  } else if (token.is(tok::l_brace)) {
    bool opensList = inList || previous_[0] == tok::equal || llvm::is_contained(previous_, tok::kw_enum);
    brackets_.push_back(opensList ? Bracket::List : Bracket::Other);
  } else if (token.isOneOf(tok::l_paren, tok::l_square)) {
    bool startsElement = inList && (previous_[0] == tok::l_brace || previous_[0] == tok::comma);
    brackets_.push_back(startsElement && token.is(tok::l_square) ? Bracket::Designator : Bracket::Other);
  } else if (token.isOneOf(tok::r_brace, tok::r_paren, tok::r_square) && !brackets_.empty()) {
    brackets_.pop_back();
    if (token.is(tok::r_brace) && brackets_.empty())
      statementTokens_ = 0;
  }
  previous_ = {token.getKind(), previous_[0]};
}

void ParseGuard::stop(const clang::Token &token, const std::string &message) {
  if (excess_)
    return;
  excess_ = {token.getLocation(), message};
  preprocessor_.getDiagnostics().setSuppressAllDiagnostics(true);
}

} // namespace unheap::frontend
