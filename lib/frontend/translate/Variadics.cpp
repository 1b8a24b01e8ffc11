// Variadic arguments, which a call passes in a block with a slot for each.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

constexpr Integer valueBytes = 8;
constexpr Type classType = Type::machine(32, false);

/// In a program that has arguments of several classes, a slot has the class after the value.
Integer slotBytes(const Survey &survey) { return survey.mixesVariadicClasses() ? 2 * valueBytes : valueBytes; }

} // namespace

/// A call reads a struct that it passes, even if the callee does not.
void FunctionTranslator::readUnusedRecords(llvm::ArrayRef<const clang::Expr *> exprs, llvm::ArrayRef<Operand> values) {
  for (auto [expr, value] : llvm::zip(exprs, values))
    if (expr->getType()->isRecordType())
      copy(temporaryObject(expr->getType()), value.value, expr->getType());
}

Expr FunctionTranslator::packVariadic(const clang::CallExpr *expr, llvm::ArrayRef<Operand> values) {
  auto extras = llvm::ArrayRef(expr->getArgs(), expr->getNumArgs()).take_back(values.size());
  VarId holder = code_.local("arguments", Type::pointer(), Role::Temporary);
  Expr block = program_.ref(holder);
  code_.emit(
      Allocate{holder, constant(slotBytes(survey_) * values.size()), Storage::Stack, false, std::nullopt, "arguments"});
  code_.atExit(Release{block});
  for (auto [index, value, extra] : llvm::enumerate(values, extras)) {
    Expr slot = advance(block, constant(slotBytes(survey_) * index));
    Expr passed = arithmetic_.represent(value);
    if (isAggregate(extra->getType())) { // The slot holds the address of a copy.
      passed = temporaryObject(extra->getType());
      copy(passed, value.value, extra->getType());
      losePadding({passed, extra->getType()});
    }
    code_.emit(Store{slot, passed, value.type});
    if (survey_.mixesVariadicClasses())
      code_.emit(
          Store{advance(slot, constant(valueBytes)), constant(variadicClassOf(extra->getType(), context_)), classType});
  }
  return block;
}

/// Whatever type a target gives `va_list`, its first bytes hold the address of the next argument.
FunctionTranslator::Place FunctionTranslator::variadicCursor(const clang::Expr *list) {
  Place cursor = list->isGLValue() ? place(list) : Place{exact(list)};
  cursor.type = context_.VoidPtrTy;
  return cursor;
}

Expr FunctionTranslator::nextVariadic(const clang::VAArgExpr *expr) {
  Place cursor = variadicCursor(expr->getSubExpr());
  Expr next = read(cursor).value;
  const Expr passedClass = survey_.mixesVariadicClasses()
                               ? code_.load(advance(next, constant(valueBytes)), classType, "class")
                               : constant(0);
  code_.giveUpIf(notEqual(passedClass, constant(variadicClassOf(expr->getType(), context_))),
                 "a variadic argument is taken as another kind of value than it was passed as");
  Expr argument =
      code_.load(next, isAggregate(expr->getType()) ? Type::pointer() : typeOf(expr->getType()), "argument");
  write(cursor, {advance(next, constant(slotBytes(survey_))), Type::pointer()});
  return argument;
}

} // namespace unheap::frontend
