// The functions of the verifier, the C library and the compiler whose calls become IR statements directly.
#include "FunctionTranslator.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {
namespace {

/// The type that a size such as `n * sizeof(T)` is measured in.
clang::QualType measuredType(const clang::Stmt *size) {
  if (const auto *trait = llvm::dyn_cast<clang::UnaryExprOrTypeTraitExpr>(size))
    return trait->getTypeOfArgument();
  if (llvm::isa<clang::BinaryOperator, clang::CastExpr, clang::ParenExpr>(size))
    for (const clang::Stmt *child : size->children())
      if (clang::QualType type = measuredType(child); !type.isNull())
        return type;
  return {};
}

/// An undeclared function returns `int`, but the name of a nondet function still tells its range.
std::optional<Type> narrowTypeNamedBy(llvm::StringRef name) {
  return llvm::StringSwitch<std::optional<Type>>(name)
      .EndsWith("_bool", Type::machine(1, false))
      .EndsWith("_char", Type::machine(8, true))
      .EndsWith("_uchar", Type::machine(8, false))
      .EndsWith("_short", Type::machine(16, true))
      .EndsWith("_ushort", Type::machine(16, false))
      .Default(std::nullopt);
}

std::string literalArgument(const clang::CallExpr *call) {
  return llvm::cast<clang::StringLiteral>(call->getArg(0)->IgnoreParenCasts())->getString().str();
}

} // namespace

std::optional<Operand> FunctionTranslator::intrinsicCall(Intrinsic intrinsic, const clang::CallExpr *expr,
                                                         clang::QualType pointee) {
  std::string name = expr->getDirectCallee()->getNameAsString();
  if (expr->getNumArgs() < arityOf(intrinsic))
    code_.refuse("'" + name + "' is called with too few arguments");
  auto discardArguments = [&](unsigned first) {
    for (const clang::Expr *argument : llvm::drop_begin(expr->arguments(), first))
      discardArgument(argument);
  };
  switch (intrinsic) {
  case Intrinsic::Error:
  case Intrinsic::AssertFail:
    discardArguments(0);
    code_.emit(Assert{boolean(false), Property::UnreachCall, failureMessage(expr)});
    return std::nullopt;
  case Intrinsic::Assert:
    discardArguments(1);
    assertThat(expr->getArg(0), true, failureMessage(expr));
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
  case Intrinsic::Getchar:
    return boundedInput(expr, -1, 255);
  case Intrinsic::Exit:
    discardArguments(0);
    code_.emit(Stop{});
    return std::nullopt;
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
    code_.refuse("'" + name + "' is not supported: unheap handles one thread, and no jumps between functions");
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
  case Intrinsic::GiveUp:
  case Intrinsic::Unmodelled:
  case Intrinsic::StaticBlock:
    return source_.unit().isLibrary() ? modelCall(intrinsic, expr) : externalCall(expr);
  default:
    return memoryCall(intrinsic, expr, pointee);
  }
}

std::optional<Operand> FunctionTranslator::modelCall(Intrinsic intrinsic, const clang::CallExpr *expr) {
  if (intrinsic == Intrinsic::GiveUp) {
    code_.emit(GiveUp{literalArgument(expr)});
    return std::nullopt;
  }
  Type type = typeOf(expr->getType());
  if (intrinsic == Intrinsic::Unmodelled)
    return Operand{code_.havoc(type, Origin::Unmodelled, literalArgument(expr)), type};
  Expr size = exact(expr->getArg(0));
  auto allocation = [&](VarId target) { return Allocate{target, size, Storage::Static, false, std::nullopt, "argv"}; };
  return Operand{code_.produce("block", type, allocation), type};
}

std::optional<Operand> FunctionTranslator::memoryCall(Intrinsic intrinsic, const clang::CallExpr *expr,
                                                      clang::QualType pointee) {
  std::vector<Operand> values = arguments(expr);
  auto pointer = [&](std::size_t index) { return arithmetic_.valueAs(values[index], Type::pointer()); };
  auto size = [&](std::size_t index) { return arithmetic_.valueAs(values[index], sizeType()); };
  auto block = [&](const Expr &bytes, Storage storage) {
    std::optional<ShapeId> shape = allocatedShape(expr, pointee);
    return code_.produce("block", Type::pointer(), [&](VarId target) {
      return Allocate{
          target, bytes, storage, intrinsic == Intrinsic::Calloc, shape, storage == Storage::Heap ? "" : "alloca"};
    });
  };
  Operand result{{}, Type::pointer()};
  switch (intrinsic) {
  case Intrinsic::Malloc:
  case Intrinsic::Calloc: {
    Expr bytes = size(0);
    if (intrinsic == Intrinsic::Calloc)
      bytes = bytes * size(1);
    result.value = allocateOnHeap(expr, [&] { return block(bytes, Storage::Heap); });
    return result;
  }
  case Intrinsic::Alloca:
    result.value = block(size(0), Storage::Stack);
    return result;
  case Intrinsic::Realloc:
    result.value = pointer(0);
    result.value = reallocate(expr, result.value, size(1), allocatedShape(expr, pointee));
    return result;
  case Intrinsic::Free:
    code_.emit(Free{pointer(0)});
    return std::nullopt;
  case Intrinsic::Memmove:
    result.value = pointer(0);
    code_.emit(Copy{result.value, pointer(1), size(2)});
    return result;
  default:
    result.value = pointer(0);
    code_.emit(Fill{result.value, arithmetic_.valueAs(values[1], Type::machine(8, false)), size(2)});
    return result;
  }
}

Expr FunctionTranslator::allocateOnHeap(const clang::CallExpr *expr, llvm::function_ref<Expr()> succeed) {
  if (!translation_.options().mallocMayFail) {
    program_.addAssumption("malloc succeeds");
    return succeed();
  }
  Expr fails = code_.havoc(Type::machine(1, false), Origin::Input, plainName(expr->getDirectCallee()->getName()).str(),
                           source_.locate(expr->getRParenLoc()));
  return choose(toCondition(fails), Type::pointer(), nullPointer, succeed);
}

/// The block always moves. As in glibc, a size of 0 frees a block and gives null.
Expr FunctionTranslator::reallocate(const clang::CallExpr *expr, const Expr &old, const Expr &size,
                                    std::optional<ShapeId> shape) {
  Expr oldSize = code_.produce("old_size", sizeType(), [&](VarId target) { return Measure{target, old}; });
  auto release = [&] {
    code_.emit(Free{old});
    return nullPointer();
  };
  auto move = [&] {
    Expr block = code_.produce("block", Type::pointer(),
                               [&](VarId target) { return Allocate{target, size, Storage::Heap, false, shape}; });
    code_.emit(Copy{block, old, ite(less(oldSize, size), oldSize, size)});
    release();
    return block;
  };
  return choose(equal(size, constant(0)) && toCondition(old), Type::pointer(), release,
                [&] { return allocateOnHeap(expr, move); });
}

std::optional<ShapeId> FunctionTranslator::allocatedShape(const clang::CallExpr *expr, clang::QualType pointee) {
  bool isKnown = !pointee.isNull() && !pointee->isIncompleteType();
  if (!isKnown || pointee->isCharType())
    for (const clang::Expr *argument : expr->arguments())
      if (clang::QualType measured = measuredType(argument); !measured.isNull())
        return layouts_.shapeOf(measured);
  return isKnown ? layouts_.shapeOf(pointee) : std::nullopt;
}

Operand FunctionTranslator::input(const clang::CallExpr *expr) {
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  if (isAggregate(expr->getType()))
    code_.refuse("a nondet function that returns a struct or union is not supported");
  Type type = typeOf(expr->getType());
  if (callee->isImplicit())
    type = narrowTypeNamedBy(callee->getName()).value_or(type);
  return {code_.havoc(type, Origin::Input, callee->getNameAsString(), source_.locate(expr->getRParenLoc())), type};
}

Operand FunctionTranslator::boundedInput(const clang::CallExpr *expr, Integer low, Integer high) {
  Operand result = input(expr);
  code_.emit(Assume{lessEqual(constant(low), result.value) && lessEqual(result.value, constant(high))});
  return result;
}

Operand FunctionTranslator::checkedArithmetic(Intrinsic intrinsic, const clang::CallExpr *expr) {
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
