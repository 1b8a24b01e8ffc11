#include "Checks.h"

#include "parse/Linker.h"

#include <clang/AST/ASTContext.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {
namespace {

bool doesNothing(const clang::Stmt *statement) {
  if (!statement || llvm::isa<clang::NullStmt>(statement))
    return true;
  if (const auto *block = llvm::dyn_cast<clang::CompoundStmt>(statement))
    return block->body_empty();
  const auto *expr = llvm::dyn_cast<clang::Expr>(statement);
  return expr && llvm::isa<clang::IntegerLiteral>(expr->IgnoreParenCasts());
}

bool isPlainArgument(const clang::Expr *argument) {
  return llvm::isa<clang::StringLiteral, clang::IntegerLiteral, clang::PredefinedExpr>(argument->IgnoreParenCasts());
}

/// The call of an error function that the statement starts with. Whatever follows it never runs.
const clang::CallExpr *leadingFailure(const clang::Stmt *statement) {
  if (const auto *block = llvm::dyn_cast_or_null<clang::CompoundStmt>(statement))
    return leadingFailure(block->body_front());
  if (const auto *label = llvm::dyn_cast_or_null<clang::LabelStmt>(statement))
    return leadingFailure(label->getSubStmt());
  const auto *expr = llvm::dyn_cast_or_null<clang::Expr>(statement);
  const clang::CallExpr *call = expr ? asDirectCall(expr) : nullptr;
  return call && isErrorFunction(call->getDirectCallee()) && llvm::all_of(call->arguments(), isPlainArgument) ? call
                                                                                                              : nullptr;
}

std::optional<Check> checkOf(const clang::Expr *condition, const clang::Stmt *whenTrue, const clang::Stmt *whenFalse) {
  bool failsWhen = !doesNothing(whenTrue);
  if (failsWhen && !doesNothing(whenFalse))
    return std::nullopt;
  const clang::Stmt *branch = failsWhen ? whenTrue : whenFalse;
  const clang::CallExpr *failure = leadingFailure(branch);
  if (!failure || containsJumpTarget(branch))
    return std::nullopt;
  while (const auto *negation = llvm::dyn_cast<clang::UnaryOperator>(condition->IgnoreParens())) {
    if (negation->getOpcode() != clang::UO_LNot)
      break;
    condition = negation->getSubExpr();
    failsWhen = !failsWhen;
  }
  return Check{condition, failsWhen, failure};
}

} // namespace

std::optional<Check> asCheck(const clang::Stmt *statement) {
  if (const auto *branch = llvm::dyn_cast<clang::IfStmt>(statement))
    return checkOf(branch->getCond(), branch->getThen(), branch->getElse());
  if (const auto *choice = llvm::dyn_cast<clang::ConditionalOperator>(statement);
      choice && choice->getType()->isVoidType())
    return checkOf(choice->getCond(), choice->getTrueExpr(), choice->getFalseExpr());
  return std::nullopt;
}

std::optional<Intrinsic> intrinsicCalledBy(const clang::CallExpr *call) {
  const clang::FunctionDecl *callee = call->getDirectCallee();
  return callee ? intrinsicNamed(symbolOf(callee)) : std::nullopt;
}

bool isErrorFunction(const clang::FunctionDecl *function) {
  llvm::StringRef name = symbolOf(function);
  return name == "reach_error" || name == "__VERIFIER_error" || name == "__assert_fail";
}

bool suppliesInput(const clang::FunctionDecl *function, const FrontendOptions &options) {
  if (std::optional<Intrinsic> intrinsic = intrinsicNamed(function->getName()))
    return intrinsic == Intrinsic::Nondet || intrinsic == Intrinsic::Random;
  return options.assumePureExternals && function->getBuiltinID() == 0 &&
         !function->getASTContext().getSourceManager().isInSystemHeader(function->getLocation());
}

std::optional<int> standardStream(const clang::VarDecl *variable) {
  if (!variable->getType()->isPointerType())
    return std::nullopt;
  return llvm::StringSwitch<std::optional<int>>(variable->getName())
      .Case("stdin", 0)
      .Case("stdout", 1)
      .Case("stderr", 2)
      .Default(std::nullopt);
}

const clang::CallExpr *asDirectCall(const clang::Expr *expr) {
  const auto *call = llvm::dyn_cast<clang::CallExpr>(expr->IgnoreParenImpCasts());
  return call && call->getDirectCallee() ? call : nullptr;
}

bool containsJumpTarget(const clang::Stmt *statement) {
  if (!statement)
    return false;
  const auto *label = llvm::dyn_cast<clang::LabelStmt>(statement);
  return llvm::isa<clang::SwitchCase>(statement) || (label && label->getDecl()->isUsed()) ||
         llvm::any_of(statement->children(), containsJumpTarget);
}

} // namespace unheap::frontend
