#pragma once

#include <clang/AST/ASTContext.h>

namespace unheap::frontend {

/// An expression that runs where a variably modified type is written.
struct TypeOperand {
  const clang::Expr *expr;
  bool isLength; ///< Of an array. Otherwise it is the operand of `typeof`, whose value is not used.
};

/// In the order in which they run. Those behind a typedef's name ran at the typedef.
std::vector<TypeOperand> operandsOf(clang::QualType type, const clang::ASTContext &context);

} // namespace unheap::frontend
