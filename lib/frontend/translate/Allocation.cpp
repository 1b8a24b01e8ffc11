// The library's functions that allocate, free, copy and fill blocks.
#include "FunctionTranslator.h"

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

} // namespace

std::optional<Operand> FunctionTranslator::memoryCall(Intrinsic intrinsic, const clang::CallExpr *expr,
                                                      clang::QualType pointee) {
  std::vector<Operand> values = arguments(expr);
  auto pointer = [&](std::size_t index) { return arithmetic_.valueAs(values[index], Type::pointer()); };
  auto size = [&](std::size_t index) { return arithmetic_.valueAs(values[index], sizeType()); };
  const bool isAligned = intrinsic == Intrinsic::Malloc && source_.unit().isLibrary() && values.size() == 2;
  const Expr usual = constant(2 * Integer{program_.pointerBytes()});
  const Expr alignment = isAligned ? ite(less(size(1), usual), usual, size(1)) : usual;
  auto block = [&](const Expr &bytes, Storage storage) {
    std::optional<ShapeId> shape = allocatedShape(expr, pointee);
    return code_.produce("block", Type::pointer(), [&](VarId target) {
      return Allocate{
          target, bytes,    storage, intrinsic == Intrinsic::Calloc, shape, storage == Storage::Heap ? "" : "alloca",
          false,  alignment};
    });
  };
  Operand result{{}, Type::pointer()};
  switch (intrinsic) {
  case Intrinsic::Malloc:
  case Intrinsic::Calloc: {
    Expr bytes = size(0);
    if (intrinsic == Intrinsic::Calloc)
      bytes = bytes * size(1);
    bool fits = intrinsic == Intrinsic::Malloc || liesWithin(bytes, 0, sizeType().max());
    result.value = allocateOnHeap(expr, bytes, fits ? boolean(false) : !inRange(sizeType(), bytes),
                                  [&] { return block(bytes, Storage::Heap); });
    return result;
  }
  case Intrinsic::Alloca: {
    if (!survey_.setJumpsIn(definition_).empty())
      code_.refuse("alloca is not supported beside setjmp");
    Expr bytes = size(0);
    requireStackRoom(bytes, /*isAssumed=*/program_.dataModel == DataModel::ILP32);
    result.value = block(bytes, Storage::Stack);
    return result;
  }
  case Intrinsic::Realloc:
    result.value = pointer(0);
    result.value = reallocate(expr, result.value, size(1), allocatedShape(expr, pointee));
    return result;
  case Intrinsic::Free:
    code_.emit(Free{pointer(0)});
    return std::nullopt;
  case Intrinsic::Memcpy:
  case Intrinsic::Memmove: {
    Copy transfer{pointer(0), pointer(1), size(2)};
    code_.emit(transfer);
    if (intrinsic == Intrinsic::Memcpy)
      requireApart(transfer.destination, transfer.size, transfer.source, transfer.size);
    return Operand{transfer.destination, Type::pointer()};
  }
  default:
    result.value = pointer(0);
    code_.emit(Fill{result.value, arithmetic_.valueAs(values[1], Type::machine(8, false)), size(2)});
    return result;
  }
}

void FunctionTranslator::requireApart(const Expr &to, const Expr &written, const Expr &from, const Expr &read) {
  Expr distance = offsetOf(to) - offsetOf(from);
  code_.emit(
      Assert{anyOf({notEqual(blockOf(to), blockOf(from)), lessEqual(read, distance), lessEqual(written, -distance)}),
             Property::ValidDeref, "the source and the destination of a copy overlap"});
}

Expr FunctionTranslator::allocateOnHeap(const clang::CallExpr *expr, const Expr &size, const Expr &mustFail,
                                        llvm::function_ref<Expr()> succeed) {
  Expr fails = mustFail;
  if (translation_.options().mallocMayFail) {
    const llvm::StringRef name = plainName(symbolOf(expr->getDirectCallee()));
    fails = fails || toCondition(code_.havoc(Type::machine(1, false), Origin::Input,
                                             name.ends_with("_malloc") ? "malloc" : name.str(),
                                             source_.locate(expr->getRParenLoc())));
    if (const Integer largest = arithmetic_.offsetType().max(); !liesWithin(size, 0, largest))
      fails = fails || less(constant(largest), size);
  } else {
    program_.addAssumption("malloc succeeds");
  }
  if (survey_.readsErrno())
    invokeModel("__unheap_allocated", {{fails, Type::machine(1, false)}});
  return choose(fails, Type::pointer(), nullPointer, succeed);
}

/// The result is a new block, which may have the old one's address. For a size of 0, it may also be null, with the old
/// block freed, as in glibc.
Expr FunctionTranslator::reallocate(const clang::CallExpr *expr, const Expr &old, const Expr &size,
                                    std::optional<ShapeId> shape) {
  Expr oldSize =
      code_.produce("old_size", sizeType(), [&](VarId target) { return Measure{target, old, /*isForRealloc=*/true}; });
  auto release = [&] {
    code_.emit(Free{old});
    return nullPointer();
  };
  auto move = [&] {
    Expr block = code_.produce("block", Type::pointer(), [&](VarId target) {
      return Allocate{target, size, Storage::Heap, false,
                      shape,  "",   true,          constant(2 * Integer{program_.pointerBytes()})};
    });
    code_.emit(Copy{block, old, ite(less(oldSize, size), oldSize, size)});
    release();
    return block;
  };
  Expr onlyFrees = equal(size, constant(0)) && toCondition(old);
  if (!onlyFrees.isFalse())
    onlyFrees = onlyFrees && !toCondition(code_.havoc(Type::machine(1, false), Origin::Unspecified,
                                                      "realloc keeps a block if the size is 0"));
  return choose(onlyFrees, Type::pointer(), release, [&] { return allocateOnHeap(expr, size, boolean(false), move); });
}

std::optional<ShapeId> FunctionTranslator::allocatedShape(const clang::CallExpr *expr, clang::QualType pointee) {
  bool isKnown = !pointee.isNull() && !pointee->isIncompleteType();
  if (!isKnown || pointee->isCharType())
    for (const clang::Expr *argument : expr->arguments())
      if (clang::QualType measured = measuredType(argument); !measured.isNull())
        return layouts_.shapeOf(measured);
  return isKnown ? layouts_.shapeOf(pointee) : std::nullopt;
}

} // namespace unheap::frontend
