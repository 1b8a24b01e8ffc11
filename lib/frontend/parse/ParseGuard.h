#pragma once

#include <clang/Lex/Preprocessor.h>

namespace unheap::frontend {

/// Watches the tokens that reach Clang's parser, and ends the file early when it passes a limit.
class ParseGuard : public clang::PPCallbacks {
public:
  struct Excess {
    clang::SourceLocation location;
    std::string message;
  };

  /// The preprocessor owns the result.
  static ParseGuard &install(clang::Preprocessor &preprocessor);

  const std::optional<Excess> &excess() const { return excess_; }

  void MacroExpands(const clang::Token &name, const clang::MacroDefinition &, clang::SourceRange,
                    const clang::MacroArgs *) override;

private:
  enum class Bracket {
    List, ///< Of initialisers or enumerators, which may have any length.
    Designator,
    Other,
  };

  explicit ParseGuard(clang::Preprocessor &preprocessor);

  void watch(const clang::Token &token);
  void checkStack(const clang::Token &token);
  void checkDesignator(const clang::Token &token);
  void followBrackets(const clang::Token &token);
  void stop(const clang::Token &token, const std::string &message);

  clang::Preprocessor &preprocessor_;
  std::uintptr_t stackBase_;
  std::size_t tokens_ = 0;
  std::size_t macroTokens_ = 0;
  std::size_t statementTokens_ = 0;
  std::vector<Bracket> brackets_;
  std::array<clang::tok::TokenKind, 2> previous_{};
  std::optional<Excess> excess_;
};

} // namespace unheap::frontend
