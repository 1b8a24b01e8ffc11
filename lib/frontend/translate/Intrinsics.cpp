// The functions of the verifier, the C library and the compiler whose calls become IR statements directly.
#include "FunctionTranslator.h"

namespace unheap::frontend {

std::optional<Operand> FunctionTranslator::intrinsicCall(Intrinsic intrinsic, const clang::CallExpr *expr,
                                                         clang::QualType pointee) {
  std::string name = expr->getDirectCallee()->getNameAsString();
  if (expr->getNumArgs() < arityOf(intrinsic))
    code_.refuseProgram("'" + name + "' is called with too few arguments");
  auto discardArguments = [&](unsigned first) {
    for (const clang::Expr *argument : llvm::drop_begin(expr->arguments(), first))
      discardArgument(argument);
  };
  switch (intrinsic) {
  case Intrinsic::Error:
  case Intrinsic::AssertFail:
    discardArguments(0);
    fail(expr, boolean(false));
    return std::nullopt;
  case Intrinsic::Assert:
    discardArguments(1);
    assertCall(expr);
    return std::nullopt;
  case Intrinsic::Assume:
    discardArguments(1);
    assumeThat(expr->getArg(0));
    return std::nullopt;
  case Intrinsic::Nondet:
    // One that takes arguments may write through them.
    return expr->getType()->isVoidType() || expr->getNumArgs() > 0 ? externalCall(expr) : input(expr);
  case Intrinsic::Random:
    return boundedInput(expr, 0, powerOfTwo(31) - 1);
  case Intrinsic::Exit:
    discardArguments(0);
    exitProgram();
    return std::nullopt;
  case Intrinsic::Abort:
    discardArguments(0);
    code_.emit(Stop{});
    return std::nullopt;
  case Intrinsic::SetJump:
    return setJump(expr);
  case Intrinsic::LongJump:
    longJump(expr);
    return std::nullopt;
  case Intrinsic::Atomic:
    return atomicCall(expr);
  case Intrinsic::Printf:
  case Intrinsic::Fprintf:
  case Intrinsic::Sprintf:
  case Intrinsic::Snprintf:
    return print(intrinsic, expr);
  case Intrinsic::Ignored:
    if (name != "__builtin_assume")
      discardArguments(0);
    return std::nullopt;
  case Intrinsic::Refused:
    code_.refuseProgram("'" + name + "' is not supported: unheap handles one thread");
  case Intrinsic::FirstArgument:
    return arguments(expr).front();
  case Intrinsic::Unreachable:
    code_.emit(GiveUp{"__builtin_unreachable() is reached"});
    return std::nullopt;
  case Intrinsic::AddOverflow:
  case Intrinsic::SubOverflow:
  case Intrinsic::MulOverflow:
    return checkedArithmetic(intrinsic, expr);
  case Intrinsic::VaStart:
    write(variadicCursor(expr->getArg(0)), {program_.ref(function_.parameters.back()), Type::pointer()});
    return std::nullopt;
  case Intrinsic::VaCopy: {
    Place target = variadicCursor(expr->getArg(0));
    write(target, read(variadicCursor(expr->getArg(1))));
    return std::nullopt;
  }
  default:
    return intrinsic >= Intrinsic::Accessible ? cproverCall(intrinsic, expr) : memoryCall(intrinsic, expr, pointee);
  }
}

/// In a program that makes pointers from numbers, an arbitrary pointer may be any of those, such as `MAP_FAILED`.
Expr FunctionTranslator::arbitrary(Type type, Origin origin, const std::string &source, Location callEnd) {
  if (!type.isPointer() || !survey_.makesPointersFromNumbers())
    return code_.havoc(type, origin, source, callEnd);
  Expr number = code_.havoc(arithmetic_.offsetType(), origin, source, callEnd),
       asPointer = makePointer(constant(0), number);
  // One number also stands for the pointers that are none, so that a run draws a single input.
  auto mayBeFunction = [&] {
    Expr other = code_.havoc(type, Origin::Unmodelled, "a pointer that may be to a function");
    return ite(toCondition(other), other, asPointer);
  };
  return choose(equal(number, constant(arithmetic_.offsetType().min() + 12345)), type, mayBeFunction,
                [&] { return asPointer; });
}

Operand FunctionTranslator::input(const clang::CallExpr *expr) {
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  if (isAggregate(expr->getType()))
    refuse(expr);
  Type type = typeOf(expr->getType());
  return {arbitrary(type, Origin::Input, callee->getNameAsString(), source_.locate(expr->getRParenLoc())), type};
}

Operand FunctionTranslator::boundedInput(const clang::CallExpr *expr, Integer low, Integer high) {
  Operand result = input(expr);
  code_.emit(Assume{lessEqual(constant(low), result.value) && lessEqual(result.value, constant(high))});
  return result;
}

Operand FunctionTranslator::checkedArithmetic(Intrinsic intrinsic, const clang::CallExpr *expr) {
  if (llvm::any_of(expr->arguments(), [](const clang::Expr *argument) { return isWide(argument->getType()); }))
    code_.refuse("a check for overflow on 128 bits is not supported");
  std::vector<Operand> values = arguments(expr);
  Expr left = arithmetic_.represent(values[0]), right = arithmetic_.represent(values[1]);
  Expr result = intrinsic == Intrinsic::AddOverflow   ? left + right
                : intrinsic == Intrinsic::SubOverflow ? left - right
                                                      : left * right;
  Type type = typeOf(expr->getArg(2)->getType()->getPointeeType());
  code_.emit(Store{values[2].value, wrap(type, result), type});
  return {!inRange(type, result), Type::machine(1, false)};
}

} // namespace unheap::frontend
