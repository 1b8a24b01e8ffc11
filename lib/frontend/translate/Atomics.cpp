// Atomic operations, which in a program with one thread are plain ones, and assembly that has no instructions.
#include "FunctionTranslator.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {

/// `name` is as in `fetch_add`, `add_fetch` or `exchange`, without its prefix.
Operand FunctionTranslator::readModifyWrite(llvm::StringRef name, const Place &object, const Operand &amount) {
  if (isWide(object.type))
    code_.refuse("this atomic operation is not supported");
  const Operand old = read(object);
  const bool returnsNew = name.consume_back("_fetch");
  name.consume_front("fetch_");
  const Type type = old.type;
  auto updated = [&]() -> Expr {
    if (name == "exchange")
      return arithmetic_.valueAs(amount, type);
    if (type.isPointer() && (name == "add" || name == "sub"))
      return advance(old.value, name == "add" ? amount.value : -amount.value);
    if (type.isPointer() || object.type->isFloatingType())
      code_.refuse("this atomic operation is not supported");
    const Expr other = arithmetic_.valueAs(amount, type);
    if (name == "min" || name == "max")
      return ite(equal(less(old.value, other), boolean(name == "min")), old.value, other);
    if (name == "add" || name == "sub")
      return wrap(type, name == "add" ? old.value + other : old.value - other);
    if (!llvm::is_contained({"and", "nand", "or", "xor"}, name))
      code_.refuse("this atomic operation is not supported");
    const Expr bits = bitwise(name == "or"    ? Op::BitOr
                              : name == "xor" ? Op::BitXor
                                              : Op::BitAnd,
                              type, old.value, other);
    return name == "nand" ? arithmetic_.complement({bits, type}) : bits;
  };
  const Operand result = write(object, {code_.save(updated(), type, "updated"), type});
  return returnsNew ? result : old;
}

/// Returns the old value, and whether it was replaced.
std::pair<Operand, Expr> FunctionTranslator::compareAndSwap(const Place &object, const Operand &expected,
                                                            const Operand &desired, const Expr &mayFail) {
  if (isWide(object.type))
    code_.refuse("this atomic operation is not supported");
  const Operand old = read(object);
  Expr swaps = equal(old.value, arithmetic_.valueAs(expected, old.type));
  if (!mayFail.isFalse())
    swaps = swaps && !(mayFail && toCondition(code_.havoc(Type::machine(1, false), Origin::Unspecified,
                                                          "a weak compare-and-exchange fails without a cause")));
  swaps = code_.save(swaps, Type::boolean(), "swaps");
  code_.emit(If{swaps, code_.collect([&] { write(object, arithmetic_.convert(desired, old.type)); })});
  return {old, swaps};
}

std::optional<Operand> FunctionTranslator::atomic(const clang::AtomicExpr *expr) {
  llvm::StringRef name = expr->getOpAsString();
  const bool isOfC11 = name.consume_front("__c11_atomic_");
  if (!isOfC11 && !name.consume_front("__atomic_"))
    refuse(expr);
  // GNU's forms without `_n` pass values through pointers.
  const bool isIndirect = !isOfC11 && !name.consume_back("_n") && !name.contains("fetch");
  const clang::QualType type = expr->getPtr()->getType()->getPointeeType().getAtomicUnqualifiedType();

  const std::vector<const clang::Expr *> exprs(expr->getSubExprs(), expr->getSubExprs() + expr->getNumSubExprs());
  const std::vector<Operand> values = arguments(exprs);
  auto valueOf = [&](const clang::Expr *part) { return values[llvm::find(exprs, part) - exprs.begin()]; };
  auto placeOf = [&](const clang::Expr *pointer) { return Place{valueOf(pointer).value, type}; };
  auto given = [&](const clang::Expr *part) { return isIndirect ? read(placeOf(part)) : valueOf(part); };
  const Place object = placeOf(expr->getPtr());

  if (name == "load")
    return isIndirect ? write(placeOf(expr->getVal1()), read(object)) : read(object);
  if (name == "store" || name == "init")
    return write(object, arithmetic_.convert(given(expr->getVal1()), typeOf(type)));
  if (name.starts_with("compare_exchange")) {
    const Place expected = placeOf(expr->getVal1());
    const Expr isWeak = isOfC11 ? boolean(name.ends_with("weak")) : toCondition(valueOf(expr->getWeak()).value);
    const Operand wanted = read(expected);
    const auto [old, swaps] = compareAndSwap(object, wanted, given(expr->getVal2()), isWeak);
    code_.emit(If{!swaps, code_.collect([&, &seen = old] { write(expected, seen); })});
    return Operand{swaps, Type::machine(1, false)};
  }
  Operand amount = given(expr->getVal1());
  if (type->isPointerType() && name != "exchange")
    amount.value = arithmetic_.valueAs(amount, arithmetic_.offsetType()) *
                   (isOfC11 ? sizeOf(type->getPointeeType()) : constant(1));
  const Operand result = readModifyWrite(name, object, amount);
  return isIndirect ? write(placeOf(expr->getVal2()), result) : result;
}

/// The older `__sync_` functions, and the operations on a flag.
std::optional<Operand> FunctionTranslator::atomicCall(const clang::CallExpr *expr) {
  llvm::StringRef name = expr->getDirectCallee()->getName();
  name = name.drop_front(name.starts_with("__sync_") ? 7 : 9).rtrim("_0123456789");
  const std::vector<Operand> values = arguments(expr);
  const bool isFlag = name == "test_and_set" || name == "clear";
  const Place object{
      values[0].value,
      isFlag
          ? context_.UnsignedCharTy
          : expr->getArg(0)->IgnoreImpCasts()->getType()->getPointeeOrArrayElementType()->getCanonicalTypeInternal()};
  const Type type = typeOf(object.type);
  if (name == "clear" || name == "lock_release")
    return write(object, {constant(0), type});
  if (name == "test_and_set")
    return arithmetic_.convert(readModifyWrite("exchange", object, {constant(1), type}), Type::machine(1, false));
  if (name.ends_with("compare_and_swap")) {
    const auto [old, swaps] = compareAndSwap(object, values[1], values[2], boolean(false));
    return name.starts_with("bool") ? Operand{swaps, Type::machine(1, false)} : old;
  }
  if (type.isPointer() && name.contains("fetch"))
    refuse(expr);
  const std::string operation = name.consume_front("fetch_and_")  ? name.str()
                                : name.consume_back("_and_fetch") ? name.str() + "_fetch"
                                                                  : "exchange";
  return readModifyWrite(operation, object, values[1]);
}

/// Without instructions, an output keeps what was in its place, or takes the input that is tied to it.
void FunctionTranslator::assembly(const clang::GCCAsmStmt *statement) {
  if (!statement->getAsmString()->getString().trim().empty())
    refuse(statement);
  std::vector<Place> outputs;
  std::vector<std::optional<Operand>> results(statement->getNumOutputs());
  for (const clang::Expr *output : statement->outputs())
    outputs.push_back(place(output));
  for (unsigned index = 0; index < statement->getNumInputs(); ++index) {
    const clang::Expr *input = statement->getInputExpr(index);
    const llvm::StringRef constraint = statement->getInputConstraint(index);
    if (unsigned tied = 0; !constraint.getAsInteger(10, tied)) {
      const Operand given = input->isGLValue() ? read(place(input)) : operand(input);
      results.at(tied) = {code_.save(arithmetic_.represent(given), given.type), given.type};
    } else if (constraint.find_first_of("[0123456789") != llvm::StringRef::npos) {
      refuse(statement);
    } else {
      discard(input);
    }
  }
  for (auto [index, output, result] : llvm::enumerate(outputs, results)) {
    const llvm::StringRef constraint = statement->getOutputConstraint(index);
    if (!result && (constraint.contains('+') || constraint.ltrim("=&") == "m"))
      continue;
    const Type type = typeOf(output.type);
    const bool isKept = result && program_.bytesOf(result->type) >= program_.bytesOf(type);
    write(output, isKept ? arithmetic_.convert(*result, type)
                         : Operand{code_.havoc(type, Origin::Unmodelled, "what assembly leaves in a register"), type});
  }
}

} // namespace unheap::frontend
