// The values of expressions: constants and conversions, and the way to the other kinds.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

Integer integerFrom(const llvm::APSInt &number) {
  return number.isSigned() ? Integer{number.getSExtValue()} : Integer{number.getZExtValue()};
}

std::string describeConstruct(const clang::Stmt *construct) {
  if (llvm::isa<clang::AsmStmt>(construct))
    return "inline assembly";
  if (llvm::isa<clang::AtomicExpr>(construct))
    return "this atomic operation";
  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(construct))
    return "a conversion from '" + cast->getSubExpr()->getType().getAsString() + "' to '" +
           cast->getType().getAsString() + "'";
  return std::string("this construct (") + construct->getStmtClassName() + ")";
}

} // namespace

void FunctionTranslator::refuse(const clang::Stmt *construct) {
  auto here = code_.at(construct->getBeginLoc());
  code_.refuse(describeConstruct(construct) + " is not supported");
}

Type FunctionTranslator::typeOf(clang::QualType type) const {
  std::optional<Type> scalar = layouts_.scalarOf(type);
  if (!scalar)
    code_.refuse("the type '" + type.getAsString() + "' is not supported");
  return *scalar;
}

Operand FunctionTranslator::operand(const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  auto here = code_.at(expr->getExprLoc());
  Type type = typeOf(expr->getType());
  Expr result;
  if (!code_.orGiveUp([&] { result = code_.limitSize(value(expr), type); }))
    return zeroOf(expr->getType());
  return {result, type};
}

Operand FunctionTranslator::anyOperand(const clang::Expr *expr) {
  if (!isWide(expr->getType()))
    return operand(expr);
  // A result is in an object of its own already.
  const bool isResult =
      llvm::isa<clang::UnaryOperator, clang::FloatingLiteral, clang::CallExpr>(expr->IgnoreParens()) &&
      !expr->isGLValue();
  return {isResult ? aggregate(expr) : snapshot(expr), Type::pointer()};
}

Expr FunctionTranslator::condition(const clang::Expr *expr) {
  llvm::SaveAndRestore use(tested_, {expr->IgnoreParens(), ResultUse::Truth});
  if (isWide(expr->getType()))
    return toCondition(convert(anyOperand(expr), expr->getType(), context_.BoolTy).value);
  Operand tested = operand(expr);
  if (tested.value.sort() == Sort::Pointer)
    return arithmetic_.compare(clang::BO_NE, tested, {constant(0), tested.type}, expr->getType());
  return toCondition(expr->getType()->isFloatingType() ? convert(tested, expr->getType(), context_.BoolTy).value
                                                       : tested.value);
}

void FunctionTranslator::discard(const clang::Expr *expr) {
  code_.orGiveUp([&] { discardSupported(expr); });
}

void FunctionTranslator::discardSupported(const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  auto here = code_.at(expr->getExprLoc());
  llvm::SaveAndRestore discarded(discarded_, expr);
  const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr);
  const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr);
  if (std::optional<Check> pattern = asCheck(expr); pattern && isChecked(pattern->failure)) {
    check(*pattern);
  } else if (cast && cast->getCastKind() == clang::CK_ToVoid) {
    discard(cast->getSubExpr());
  } else if (const auto *full = llvm::dyn_cast<clang::FullExpr>(expr)) {
    discard(full->getSubExpr());
  } else if (binary && binary->isCommaOp()) {
    discard(binary->getLHS());
    discard(binary->getRHS());
  } else if (const auto *block = llvm::dyn_cast<clang::StmtExpr>(expr)) {
    statement(block->getSubStmt());
  } else if (const auto *choice = llvm::dyn_cast<clang::AbstractConditionalOperator>(expr)) {
    Expr holds = choiceCondition(choice);
    auto arm = [&](const clang::Expr *part) { return code_.collect([&] { discard(part); }); };
    if (holds.isConstant())
      discard(holds.isTrue() ? choice->getTrueExpr() : choice->getFalseExpr());
    else
      code_.emit(If{holds, arm(choice->getTrueExpr()), arm(choice->getFalseExpr())});
  } else if (const auto *operation = llvm::dyn_cast<clang::AtomicExpr>(expr)) {
    atomic(operation);
  } else if (cast && isAggregate(expr->getType()) &&
             (isWide(expr->getType()) || cast->getSubExpr()->getType().isVolatileQualified())) {
    snapshot(expr);
  } else if (isAggregate(expr->getType())) {
    aggregate(expr);
  } else if (const auto *called = llvm::dyn_cast<clang::CallExpr>(expr)) {
    call(called);
  } else if (expr->getType()->isFunctionType()) {
    addressOf(expr);
  } else if (expr->isGLValue() || expr->getType()->isVoidType()) {
    place(expr);
  } else {
    operand(expr);
  }
}

Expr FunctionTranslator::value(const clang::Expr *expr) {
  using clang::Stmt;
  if (const auto *conversion = llvm::dyn_cast<clang::CastExpr>(expr))
    return cast(conversion);
  switch (expr->getStmtClass()) {
  case Stmt::IntegerLiteralClass:
    return constant(llvm::cast<clang::IntegerLiteral>(expr)->getValue().getZExtValue());
  case Stmt::UnaryOperatorClass:
    return unary(llvm::cast<clang::UnaryOperator>(expr));
  case Stmt::BinaryOperatorClass:
  case Stmt::CompoundAssignOperatorClass:
    return binary(llvm::cast<clang::BinaryOperator>(expr));
  case Stmt::ConditionalOperatorClass:
  case Stmt::BinaryConditionalOperatorClass:
    return conditional(llvm::cast<clang::AbstractConditionalOperator>(expr));
  case Stmt::OpaqueValueExprClass:
    return savedValues_.at(expr);
  case Stmt::CallExprClass:
    return callValue(llvm::cast<clang::CallExpr>(expr));
  case Stmt::AtomicExprClass:
    return atomic(llvm::cast<clang::AtomicExpr>(expr))->value;
  case Stmt::AddrLabelExprClass:
    return translation_.addressOfLabel(llvm::cast<clang::AddrLabelExpr>(expr)->getLabel());
  case Stmt::MemberExprClass:
    return read(place(expr)).value;
  case Stmt::StmtExprClass:
    return statementExpression(llvm::cast<clang::StmtExpr>(expr))->value;
  case Stmt::VAArgExprClass:
    evaluateBounds(expr->getType());
    return nextVariadic(llvm::cast<clang::VAArgExpr>(expr));
  case Stmt::OffsetOfExprClass:
    return offsetOfMember(llvm::cast<clang::OffsetOfExpr>(expr));
  case Stmt::UnaryExprOrTypeTraitExprClass:
    return sizeOfExpression(llvm::cast<clang::UnaryExprOrTypeTraitExpr>(expr));
  case Stmt::ConstantExprClass:
  case Stmt::ExprWithCleanupsClass:
    return operand(llvm::cast<clang::FullExpr>(expr)->getSubExpr()).value;
  case Stmt::EmbedExprClass: {
    const auto *embedded = llvm::cast<clang::EmbedExpr>(expr);
    if (embedded->getDataElementCount() != 1)
      refuse(expr);
    return wrap(typeOf(expr->getType()),
                constant(embedded->getDataStringLiteral()->getCodeUnit(embedded->getStartingElementPos())));
  }
  case Stmt::CXXNullPtrLiteralExprClass:
    return nullPointer();
  default:
    if (std::optional<Expr> number = folded(expr))
      return *number;
    refuse(expr);
  }
}

/// The number that Clang computes for a constant expression.
std::optional<Expr> FunctionTranslator::folded(const clang::Expr *expr) const {
  clang::Expr::EvalResult result;
  if (!expr->getType()->isArithmeticType() || !layouts_.scalarOf(expr->getType()) ||
      !expr->EvaluateAsRValue(result, context_) || result.HasSideEffects || (result.HasUndefinedBehavior && !isStatic_))
    return std::nullopt;
  if (result.Val.isInt())
    return constant(integerFrom(result.Val.getInt()));
  if (result.Val.isFloat())
    return constant(result.Val.getFloat().bitcastToAPInt().getZExtValue());
  return std::nullopt;
}

Expr FunctionTranslator::cast(const clang::CastExpr *expr) {
  const clang::Expr *inner = expr->getSubExpr();
  if (llvm::isa<clang::ExplicitCastExpr>(expr))
    evaluateBounds(expr->getType());
  switch (expr->getCastKind()) {
  case clang::CK_LValueToRValue:
    return read(place(inner)).value;
  case clang::CK_ArrayToPointerDecay:
  case clang::CK_FunctionToPointerDecay:
    return addressOf(inner);
  case clang::CK_NullToPointer:
    discard(inner);
    return nullPointer();
  case clang::CK_BitCast:
  case clang::CK_NoOp:
    if (const auto *called = llvm::dyn_cast<clang::CallExpr>(inner->IgnoreParens());
        called && inner->getType()->isPointerType())
      return callValue(called, expr->getType()->getPointeeType());
    return operand(inner).value;
  case clang::CK_AtomicToNonAtomic:
  case clang::CK_NonAtomicToAtomic:
    return operand(inner).value;
  case clang::CK_IntegralToPointer: {
    Operand number = isWide(inner->getType()) ? convert(anyOperand(inner), inner->getType(), context_.getUIntPtrType())
                                              : operand(inner);
    if (number.value.sort() == Sort::Int && !number.value.isConstant())
      program_.addAssumption("a number that is cast to a pointer points to no object");
    return arithmetic_.convert(number, Type::pointer()).value;
  }
  case clang::CK_IntegralCast:
  case clang::CK_IntegralToBoolean:
  case clang::CK_PointerToBoolean:
  case clang::CK_PointerToIntegral:
  case clang::CK_IntegralToFloating:
  case clang::CK_FloatingToIntegral:
  case clang::CK_FloatingToBoolean:
  case clang::CK_FloatingCast:
    if (const std::optional<Expr> number = isWide(inner->getType()) ? folded(expr) : std::nullopt)
      return *number;
    return convert(anyOperand(inner), inner->getType(), expr->getType()).value;
  default:
    refuse(expr);
  }
}

Operand FunctionTranslator::convert(const Operand &from, clang::QualType fromType, clang::QualType toType) {
  fromType = fromType.getAtomicUnqualifiedType();
  toType = toType.getAtomicUnqualifiedType();
  if (isWide(fromType) || isWide(toType))
    return convertWide(from, fromType, toType);
  if (!fromType->isFloatingType() && !toType->isFloatingType())
    return arithmetic_.convert(from, typeOf(toType));
  return context_.hasSameUnqualifiedType(fromType, toType) ? from : convertFloating(from, fromType, toType);
}

Expr FunctionTranslator::offsetOfMember(const clang::OffsetOfExpr *expr) {
  Expr offset = constant(0);
  clang::QualType type = expr->getTypeSourceInfo()->getType();
  for (unsigned index = 0; index < expr->getNumComponents(); ++index) {
    const clang::OffsetOfNode &step = expr->getComponent(index);
    if (step.getKind() == clang::OffsetOfNode::Field) {
      type = step.getField()->getType();
      offset = offset + constant(context_.getFieldOffset(step.getField()) / 8);
    } else {
      type = context_.getAsArrayType(type)->getElementType();
      offset = offset + exact(expr->getIndexExpr(step.getArrayExprIndex())) * sizeOf(type);
    }
  }
  return wrap(sizeType(), offset);
}

Expr FunctionTranslator::sizeOfExpression(const clang::UnaryExprOrTypeTraitExpr *expr) {
  clang::QualType type = expr->getTypeOfArgument();
  if (expr->getKind() != clang::UETT_SizeOf || !type->isVariableArrayType()) {
    std::optional<Expr> number = folded(expr);
    if (!number)
      refuse(expr);
    return *number;
  }
  if (expr->isArgumentType())
    evaluateBounds(type);
  else
    discard(expr->getArgumentExpr());
  return wrap(sizeType(), sizeOf(type));
}

std::optional<Operand> FunctionTranslator::statementExpression(const clang::StmtExpr *expr,
                                                               const std::optional<Expr> &destination) {
  std::optional<Operand> result;
  if (!destination)
    result = {program_.ref(code_.temporary("result", typeOf(expr->getType()))), typeOf(expr->getType())};
  const clang::CompoundStmt *block = expr->getSubStmt();
  openBlock(block);
  for (const clang::Stmt *child : block->body()) {
    if (child != block->getStmtExprResult()) {
      statement(child);
      continue;
    }
    for (; const auto *label = llvm::dyn_cast<clang::LabelStmt>(child); child = label->getSubStmt())
      code_.emit(Label{labelFor(label)});
    const clang::Expr *last = llvm::cast<clang::ValueStmt>(child)->getExprStmt();
    fullExpression([&] {
      if (destination)
        aggregateInto(*destination, last);
      else
        code_.assign(result->value.variable(), exact(last));
    });
  }
  closeBlock(block);
  return result;
}

} // namespace unheap::frontend
