// Unary, binary and conditional operators.
#include "FunctionTranslator.h"
#include "Limits.h"

namespace unheap::frontend {
namespace {

bool onlyChecksOverflow(const Block &block) {
  return llvm::all_of(block, [](const Stmt &statement) {
    const auto *assertion = statement.as<Assert>();
    return assertion && assertion->property == Property::NoOverflow;
  });
}

/// Makes each assertion of a block hold trivially unless the block would have run.
Block underCondition(const Expr &holds, Block assertions) {
  for (Stmt &statement : assertions)
    statement.as<Assert>()->condition = implies(holds, statement.as<Assert>()->condition);
  return assertions;
}

/// The operand that an operator compares with 0, if there is one.
TestedValue testedBy(const clang::BinaryOperator *expr) {
  auto isZero = [](const clang::Expr *side) {
    const auto *literal = llvm::dyn_cast<clang::IntegerLiteral>(side->IgnoreParens());
    return literal && literal->getValue().isZero();
  };
  if (!expr->isComparisonOp() || isZero(expr->getLHS()) == isZero(expr->getRHS()))
    return {};
  return {(isZero(expr->getLHS()) ? expr->getRHS() : expr->getLHS())->IgnoreParens(),
          expr->isEqualityOp() ? ResultUse::Truth : ResultUse::Sign};
}

} // namespace

Expr FunctionTranslator::unary(const clang::UnaryOperator *expr) {
  const clang::Expr *inner = expr->getSubExpr();
  if (expr->isIncrementDecrementOp())
    return increment(expr, expr != discarded_).value;
  switch (expr->getOpcode()) {
  case clang::UO_AddrOf:
    return addressOf(inner);
  case clang::UO_Plus:
    return operand(inner).value;
  case clang::UO_LNot:
    return !condition(inner);
  case clang::UO_Not:
    return arithmetic_.complement(operand(inner));
  case clang::UO_Minus: {
    Operand negated = operand(inner);
    if (expr->getType()->isFloatingType())
      return wrap(negated.type, negated.value + constant(powerOfTwo(negated.type.bits - 1U)));
    return arithmetic_.apply(clang::BO_Sub, {constant(0), negated.type}, negated);
  }
  default:
    refuse(expr);
  }
}

Operand FunctionTranslator::increment(const clang::UnaryOperator *expr, bool isUsed) {
  auto wrapping = arithmetic_.wrappingIf(expr->getSubExpr()->getType()->isAtomicType());
  Place target = place(expr->getSubExpr());
  Operand old = read(target);
  if (isUsed && expr->isPostfix() && !target.isInMemory)
    old.value = code_.save(old.value, old.type, program_.variables[old.value.variable()].name + "_old");
  clang::BinaryOperatorKind op = expr->isIncrementOp() ? clang::BO_Add : clang::BO_Sub;
  Operand updated{{}, old.type};
  if (target.type->isPointerType()) {
    updated.value = moveBy(op, old, {constant(1), sizeType()}, target.type);
    if (!target.isInMemory && updated.value == old.value) // It points to objects of size 0.
      return old;
  } else if (target.type->isFloatingType() || isWide(target.type)) {
    updated = apply(op, old, convert({constant(1), typeOf(context_.IntTy)}, context_.IntTy, target.type), target.type);
  } else {
    Type promoted = old.type.bits < 32 ? typeOf(context_.IntTy) : old.type;
    updated = arithmetic_.convert({arithmetic_.apply(op, {old.value, promoted}, {constant(1), promoted}), promoted},
                                  old.type);
  }
  updated = write(target, updated);
  return expr->isPostfix() ? old : updated;
}

std::pair<Operand, Operand> FunctionTranslator::operands(const clang::Expr *left, const clang::Expr *right) {
  Operand first = operand(left);
  std::size_t mark = code_.mark();
  Operand second = operand(right);
  first.value = code_.valueAt(mark, first.value, first.type);
  return {first, second};
}

Expr FunctionTranslator::moveBy(clang::BinaryOperatorKind op, const Operand &pointer, const Operand &count,
                                clang::QualType pointerType, bool isAccessed) {
  Expr elements = arithmetic_.represent(count), bytes = elements * sizeOf(pointerType->getPointeeType());
  // Where the address is not allowed to wrap, an access through it is out of bounds, as the standard has it.
  bool mayWrap = !isAccessed && count.type.bits >= sizeType().bits && !source_.unit().isLibrary() &&
                 survey_.noticesWrapping(pointerType, count.type.isSigned) &&
                 !liesWithin(elements, -Integer{limits::shortStep}, limits::shortStep);
  Expr step = op == clang::BO_Add ? bytes : -bytes;
  return mayWrap ? arithmetic_.advanceFar(pointer.value, step) : advance(pointer.value, step);
}

Expr FunctionTranslator::binary(const clang::BinaryOperator *expr) {
  if (expr->isAssignmentOp())
    return assignment(expr).value;
  if (expr->isLogicalOp())
    return logical(expr);
  if (expr->isCommaOp()) {
    discard(expr->getLHS());
    return operand(expr->getRHS()).value;
  }
  clang::QualType leftType = expr->getLHS()->getType(), rightType = expr->getRHS()->getType();
  if (expr->isComparisonOp() && isWide(leftType)) {
    const Operand left = anyOperand(expr->getLHS());
    return compareWide(expr->getOpcode(), left, anyOperand(expr->getRHS()), leftType);
  }
  llvm::SaveAndRestore tested(tested_, testedBy(expr));
  auto [left, right] = operands(expr->getLHS(), expr->getRHS());
  if (leftType->isFloatingType())
    return expr->isComparisonOp() ? compareFloating(expr->getOpcode(), left, right, leftType)
                                  : applyFloating(expr->getOpcode(), left, right, leftType).value;
  if (expr->isComparisonOp())
    return arithmetic_.compare(expr->getOpcode(), left, right, leftType);
  if (leftType->isPointerType() && rightType->isPointerType()) {
    code_.giveUpIf(notEqual(blockOf(right.value), blockOf(left.value)),
                   "a subtraction of pointers into different objects");
    Expr bytes = offsetOf(left.value) - offsetOf(right.value), size = sizeOf(leftType->getPointeeType());
    code_.giveUpIf(equal(size, constant(0)), "a subtraction of pointers to objects of size 0");
    return divide(bytes, size);
  }
  if (leftType->isPointerType())
    return moveBy(expr->getOpcode(), left, right, leftType);
  if (rightType->isPointerType())
    return moveBy(clang::BO_Add, right, left, rightType);
  return arithmetic_.apply(expr->getOpcode(), left, right);
}

Operand FunctionTranslator::apply(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                                  clang::QualType type) {
  if (isWide(type))
    return applyWide(op, left, right, type);
  return type->isFloatingType() ? applyFloating(op, left, right, type)
                                : Operand{arithmetic_.apply(op, left, right), left.type};
}

Operand FunctionTranslator::assignment(const clang::BinaryOperator *expr) {
  refuseChangeOfStream(expr->getLHS());
  Operand right = anyOperand(expr->getRHS());
  std::size_t mark = code_.mark();
  Place target = place(expr->getLHS());
  right.value = code_.valueAt(mark, right.value, right.type);
  const auto *compound = llvm::dyn_cast<clang::CompoundAssignOperator>(expr);
  if (!compound)
    return write(target, right);

  auto wrapping = arithmetic_.wrappingIf(expr->getLHS()->getType()->isAtomicType());
  clang::BinaryOperatorKind op = clang::BinaryOperator::getOpForCompoundAssignment(expr->getOpcode());
  clang::QualType common = compound->getComputationResultType(), rightType = expr->getRHS()->getType();
  Operand old = read(target);
  if (common->isPointerType() != target.type->isPointerType() || (isWide(rightType) && !isWide(common)))
    refuse(expr);
  if (target.type->isPointerType())
    return write(target, {moveBy(op, old, right, target.type), old.type});
  Operand left = convert(old, target.type, common);
  if (!expr->isShiftAssignOp() || isWide(common))
    right = convert(right, rightType, common);
  return write(target, convert(apply(op, left, right, common), common, target.type));
}

Expr FunctionTranslator::logical(const clang::BinaryOperator *expr) {
  Expr left = condition(expr->getLHS());
  bool isAnd = expr->getOpcode() == clang::BO_LAnd;
  Expr right;
  Expr goesOn = isAnd ? left : !left;
  if (goesOn.isConstant())
    return goesOn.isTrue() ? condition(expr->getRHS()) : left;
  Block rest = code_.collect([&] { right = condition(expr->getRHS()); });
  if (onlyChecksOverflow(rest)) {
    code_.append(underCondition(goesOn, std::move(rest)));
    return isAnd ? left && right : left || right;
  }
  VarId holds = code_.temporary("holds", Type::boolean());
  code_.appendTo(rest, [&] { code_.assign(holds, right); });
  code_.emit(If{goesOn, std::move(rest), code_.collect([&] { code_.assign(holds, boolean(!isAnd)); })});
  return program_.ref(holds);
}

Expr FunctionTranslator::choiceCondition(const clang::AbstractConditionalOperator *expr) {
  if (const auto *shortened = llvm::dyn_cast<clang::BinaryConditionalOperator>(expr)) {
    VarId first = code_.temporary("first", typeOf(shortened->getCommon()->getType()));
    code_.assign(first, exact(shortened->getCommon()));
    savedValues_[shortened->getOpaqueValue()] = program_.ref(first);
  }
  return condition(expr->getCond());
}

Expr FunctionTranslator::conditional(const clang::AbstractConditionalOperator *expr) {
  return choose(
      choiceCondition(expr), typeOf(expr->getType()), [&] { return exact(expr->getTrueExpr()); },
      [&] { return exact(expr->getFalseExpr()); });
}

Expr FunctionTranslator::choose(const Expr &holds, Type type, llvm::function_ref<Expr()> whenTrue,
                                llvm::function_ref<Expr()> whenFalse) {
  if (holds.isConstant())
    return holds.isTrue() ? whenTrue() : whenFalse();
  Expr first, second;
  Block firstArm = code_.collect([&] { first = whenTrue(); }), secondArm = code_.collect([&] { second = whenFalse(); });
  if (onlyChecksOverflow(firstArm) && onlyChecksOverflow(secondArm)) {
    code_.append(underCondition(holds, std::move(firstArm)));
    code_.append(underCondition(!holds, std::move(secondArm)));
    return ite(holds, first, second);
  }
  VarId chosen = code_.temporary("chosen", type);
  code_.appendTo(firstArm, [&] { code_.assign(chosen, first); });
  code_.appendTo(secondArm, [&] { code_.assign(chosen, second); });
  code_.emit(If{holds, std::move(firstArm), std::move(secondArm)});
  return program_.ref(chosen);
}

} // namespace unheap::frontend
