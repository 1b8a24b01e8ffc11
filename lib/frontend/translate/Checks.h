#pragma once

#include "Library.h"
#include "unheap/frontend/Frontend.h"

#include <clang/AST/Expr.h>

namespace unheap::frontend {

/// A statement that only tests a condition and fails, such as the expansion of the `assert` macro.
struct Check {
  const clang::Expr *condition;
  bool failsWhen; ///< The truth of the condition that leads to the failure.
  const clang::CallExpr *failure;
};

/// Recognises `if` statements and conditional expressions.
std::optional<Check> asCheck(const clang::Stmt *statement);

/// What the name of a call's callee stands for, whether or not the user defines it.
std::optional<Intrinsic> intrinsicCalledBy(const clang::CallExpr *call);

/// Whether a call of this function is a violation, whatever its body, unless a property file names another.
bool isErrorFunction(const clang::FunctionDecl *function);
/// Whether it is an error function that the property counts.
bool isViolation(const clang::FunctionDecl *function, const FrontendOptions &options);

/// A call of the error function of this name, unless a condition holds.
ir::Assert errorCall(const std::string &name, const ir::Expr &unless);
inline ir::GiveUp callWithoutBody(const std::string &name) { return {"'" + name + "' has no body", true}; }

/// Whether the results of a function without a body or a model are inputs, which a harness supplies.
bool suppliesInput(const clang::FunctionDecl *function, const FrontendOptions &options);

/// The descriptor of `stdin`, `stdout` or `stderr`.
std::optional<int> standardStream(const clang::VarDecl *variable);

/// The direct call that an expression is, under parentheses and implicit conversions, or null.
const clang::CallExpr *asDirectCall(const clang::Expr *expr);

/// Whether a jump can enter the statement.
bool containsJumpTarget(const clang::Stmt *statement);

} // namespace unheap::frontend
