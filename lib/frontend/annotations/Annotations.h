#pragma once

#include "Clauses.h"
#include "Condition.h"

#include <clang/AST/Decl.h>

namespace unheap::frontend {

class Unit;

/// A clause, and what it is about.
struct Annotation {
  Clause clause;
  clang::SourceLocation location;
  const clang::FunctionDecl *function = nullptr; ///< For `requires` and `ensures`.
  clang::SourceLocation loop;                    ///< For `loop invariant`.

  /// For `requires`: a function of the same parameters that returns whether it holds. It is null, and there is a
  /// `fault`, if the clause does not compile in this file, which may only lack the definition of a struct.
  const clang::FunctionDecl *test = nullptr;
  Condition condition;
  std::optional<Error> fault;
};

/// Splits the comments of a parsed file into clauses, and finds their subjects. Throws an `Error` for a comment that
/// does not parse or stands in the wrong place.
std::vector<Annotation> annotationsOf(const Unit &unit, llvm::ArrayRef<clang::SourceRange> comments);

/// One line of C that defines a function with this name and the parameters of `function`.
std::string testDefinition(const std::string &name, const clang::FunctionDecl &function, const std::string &result);
std::string parameterName(const clang::FunctionDecl &function, unsigned index);

} // namespace unheap::frontend
