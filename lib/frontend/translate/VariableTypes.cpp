#include "VariableTypes.h"

namespace unheap::frontend {

std::vector<TypeOperand> operandsOf(clang::QualType type, const clang::ASTContext &context) {
  std::vector<TypeOperand> operands;
  while (!type.isNull() && type->isVariablyModifiedType() && !llvm::isa<clang::TypedefType, clang::AutoType>(type)) {
    if (const auto *typeOf = llvm::dyn_cast<clang::TypeOfExprType>(type)) {
      operands.push_back({typeOf->getUnderlyingExpr(), false});
      break;
    }
    if (const auto *array = llvm::dyn_cast<clang::VariableArrayType>(type); array && array->getSizeExpr())
      operands.push_back({array->getSizeExpr(), true});

    if (const auto *array = llvm::dyn_cast<clang::ArrayType>(type))
      type = array->getElementType();
    else if (const auto *function = llvm::dyn_cast<clang::FunctionType>(type))
      type = function->getReturnType();
    else if (clang::QualType plainer = type.getSingleStepDesugaredType(context); plainer != type)
      type = plainer;
    else
      type = type->getPointeeType();
  }
  return operands;
}

} // namespace unheap::frontend
