#include "Arithmetic.h"

#include "Limits.h"
#include "unheap/ir/Addresses.h"
#include "unheap/ir/Interval.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

namespace unheap::frontend {
namespace {

bool canEqual(const Expr &value, Integer number) {
  std::optional<Interval> bounds = boundsOf(value);
  return !bounds || bounds->contains(number);
}

} // namespace

Expr compareNumbers(clang::BinaryOperatorKind op, const Expr &left, const Expr &right) {
  switch (op) {
  case clang::BO_EQ:
    return equal(left, right);
  case clang::BO_NE:
    return notEqual(left, right);
  case clang::BO_LT:
    return less(left, right);
  case clang::BO_LE:
    return lessEqual(left, right);
  case clang::BO_GT:
    return less(right, left);
  default:
    return lessEqual(right, left);
  }
}

bool liesWithin(const Expr &value, Integer low, Integer high) {
  std::optional<Interval> bounds = boundsOf(value);
  return bounds && bounds->isWithin({low, high});
}

Expr Arithmetic::represent(const Operand &operand) {
  if (operand.value.sort() == operand.type.sort)
    return operand.value;
  if (operand.value.sort() == Sort::Pointer)
    return addressOf(operand.value, operand.type);
  Expr number = operand.value.sort() == Sort::Bool ? toInteger(operand.value) : operand.value;
  return operand.type.isPointer() ? makePointer(constant(0), wrap(offsetType(), number)) : number;
}

Expr Arithmetic::addressOf(const Expr &pointer, Type type) {
  Expr isNumber = equal(blockOf(pointer), constant(0)), number = wrap(type, offsetOf(pointer));
  if (isNumber.isTrue())
    return number;
  code_.exactness(); // For `guardCastAddresses`.
  VarId address = code_.temporary("address", type);
  Expr result = variable(address, type);
  code_.emit(If{isNumber, code_.collect([&] { code_.emit(Assign{address, number}); }), code_.collect([&] {
                  code_.emit(Havoc{.target = address,
                                   .origin = Origin::Unmodelled,
                                   .source = "the address of an object as a number",
                                   .isCastAddress = true,
                                   .computation = Computation{Primitive::Address, {pointer}}});
                  Expr isNear = survey_.movesAddresses() ? !isFarFromObject(pointer) : boolean(true);
                  code_.emit(Assign{address, ite(isNear && equal(result, constant(0)), constant(1), result)});
                })});
  return result;
}

Operand Arithmetic::convert(const Operand &operand, Type type) {
  const Expr &value = operand.value;
  if (value.sort() == Sort::Pointer && !operand.type.isPointer() && (type.isPointer() || type.bits == 1))
    guardAgainstNull(value);
  if (type.isPointer())
    return {represent({value, type}), type};
  if (type.bits == 1)
    return {operand.type == type ? value : toCondition(value), type};
  if (value.sort() == Sort::Bool)
    return {value, type};
  if (value.sort() == Sort::Pointer && type.bits == pointerBits_ && !blockOf(value).isConstant(0))
    return {value, type};
  Type from = operand.type.isPointer() ? Type::machine(pointerBits_, false) : operand.type;
  Expr number = represent({value, from});
  return {type.min() <= from.min() && from.max() <= type.max() ? number : wrap(type, number), type};
}

Expr Arithmetic::apply(clang::BinaryOperatorKind op, const Operand &left, const Operand &right) {
  if (std::optional<Expr> result = applyToCastPointers(op, left, right))
    return *result;
  Expr a = represent(left), b = represent(right);
  switch (op) {
  case clang::BO_Add:
    return intoRange(a + b, left.type, "an addition");
  case clang::BO_Sub:
    return intoRange(a - b, left.type, a.isConstant(0) ? "a negation" : "a subtraction");
  case clang::BO_Mul:
    return intoRange(a * b, left.type, "a multiplication");
  case clang::BO_Div:
  case clang::BO_Rem:
    return quotient(op, a, b, left.type);
  case clang::BO_Shl:
  case clang::BO_Shr:
    return shift(op, a, b, left.type);
  case clang::BO_And:
    return bitwise(Op::BitAnd, left.type, a, b);
  case clang::BO_Or:
    return bitwise(Op::BitOr, left.type, a, b);
  case clang::BO_Xor:
    return bitwise(Op::BitXor, left.type, a, b);
  default:
    internalError("not an operator on integers");
  }
}

std::optional<Expr> Arithmetic::applyToCastPointers(clang::BinaryOperatorKind op, const Operand &left,
                                                    const Operand &right) {
  bool isLeftPointer = left.value.sort() == Sort::Pointer, isRightPointer = right.value.sort() == Sort::Pointer;
  if (op == clang::BO_Add && isRightPointer && !isLeftPointer)
    return applyToCastPointers(op, right, left);
  if (!isLeftPointer || (op != clang::BO_Add && op != clang::BO_Sub))
    return std::nullopt;
  if (!isRightPointer)
    return op == clang::BO_Add ? moveCastPointer(left, represent(right), "an addition")
                               : moveCastPointer(left, -represent(right), "a subtraction");
  if (op == clang::BO_Add)
    return std::nullopt;
  return intoRange(distance(right.value, left.value), left.type, "a subtraction");
}

/// The pointer may hold a plain number, which wraps and overflows as any other does.
Expr Arithmetic::moveCastPointer(const Operand &pointer, const Expr &bytes, const char *operation) {
  Expr isNumber = equal(blockOf(pointer.value), constant(0)), sum = offsetOf(pointer.value) + bytes;
  if (pointer.type.isSigned && overflow_ == Overflow::Checked)
    code_.giveUpIf(isFarFromObject(advance(pointer.value, bytes)), "whether a sum overflows depends on an address");
  if (pointer.type.isSigned)
    intoRange(ite(isNumber, sum, constant(0)), pointer.type, operation);
  Expr step = wrap(offsetType(), bytes);
  if (!liesWithin(step, -Integer{limits::shortStep}, limits::shortStep))
    return advanceFar(pointer.value, bytes);
  Expr moved = advance(pointer.value, step);
  return survey_.makesPointersFromNumbers() ? ite(isNumber, makePointer(constant(0), wrap(offsetType(), sum)), moved)
                                            : moved;
}

/// No address within a block wraps, however large the block is, so a proof may show either that or a bound.
Expr Arithmetic::advanceFar(const Expr &pointer, const Expr &bytes) {
  Expr offset = offsetOf(pointer) + bytes, period = constant(powerOfTwo(pointerBits_));
  VarId moved = code_.temporary("moved", Type::pointer());
  code_.emit(Assign{moved, advance(pointer, bytes)});
  code_.emit(
      If{!inRange(offsetType(), offset), code_.collect([&] {
           Expr turns = floorDivide(floorDivide(offset, constant(-offsetType().min())) + constant(1), constant(2));
           code_.emit(If{isOutsideBlock(pointer, offset),
                         code_.collect([&] { code_.emit(Assign{moved, advance(pointer, bytes - turns * period)}); })});
         })});
  return variable(moved, Type::pointer());
}

/// Whether the integer in a cast pointer may have passed 0 or the largest address, which depends on where its object
/// is.
Expr Arithmetic::isFarFromObject(const Expr &pointer) const {
  Integer headroom = powerOfTwo(pointerBits_ == 64 ? 62 : 16);
  return notEqual(blockOf(pointer), constant(0)) &&
         (less(offsetOf(pointer), constant(1 - lowestAddress)) || less(constant(headroom), offsetOf(pointer)));
}

/// A sum that has left its object far behind may be 0, and a pointer into a block never is.
void Arithmetic::guardAgainstNull(const Expr &sum) {
  if (survey_.movesAddresses())
    code_.emit(If{isFarFromObject(sum), code_.collect([&] {
                    code_.giveUpIf(isOutsideBlock(sum, offsetOf(sum)), "whether a sum is 0 depends on an address");
                  })});
}

Expr Arithmetic::isOutsideBlock(const Expr &pointer, const Expr &offset) {
  Expr size =
      code_.produce("size", Type::machine(pointerBits_, false), [&](VarId target) { return Measure{target, pointer}; });
  return less(offset, constant(0)) || less(size, offset);
}

Expr Arithmetic::intoRange(const Expr &result, Type type, const char *operation) {
  if (overflow_ == Overflow::NeverHappens || liesWithin(result, type.min(), type.max()))
    return result;
  if (!type.isSigned || overflow_ == Overflow::Wraps)
    return wrap(type, result);
  code_.emit(Assert{inRange(type, result), Property::NoOverflow, std::string("signed overflow in ") + operation});
  return result;
}

Expr Arithmetic::quotient(clang::BinaryOperatorKind op, const Expr &left, const Expr &right, Type type) {
  if (canEqual(right, 0))
    code_.giveUpIf(equal(right, constant(0)), "a division by zero");
  if (type.isSigned && canEqual(left, type.min()) && canEqual(right, -1))
    code_.emit(Assert{notEqual(left, constant(type.min())) || notEqual(right, constant(-1)), Property::NoOverflow,
                      "signed overflow in a division"});
  return op == clang::BO_Div ? divide(left, right) : remainder(left, right);
}

Expr Arithmetic::shift(clang::BinaryOperatorKind op, const Expr &left, const Expr &count, Type type) {
  if (!liesWithin(count, 0, type.bits - 1)) {
    code_.giveUpIf(less(count, constant(0)) || lessEqual(constant(type.bits), count),
                   "a shift by a negative count or by the whole width of its type");
    if (count.isConstant())
      return constant(0);
  }
  if (op == clang::BO_Shr)
    return floorDivide(left, twoToThe(count));
  Expr product = left * twoToThe(count);
  if (overflow_ == Overflow::Checked && !liesWithin(left, 0, type.max()) && type.isSigned)
    code_.emit(Assert{lessEqual(constant(0), left), Property::NoOverflow, "a left shift of a negative number"});
  return overflow_ == Overflow::ShiftsWrap ? wrap(type, product) : intoRange(product, type, "a left shift");
}

Expr Arithmetic::complement(const Operand &operand) {
  return constant(operand.type.isSigned ? -1 : operand.type.max()) - represent(operand);
}

Expr Arithmetic::byAddressesIf(const Expr &depends, const char *reason, const Expr &usual,
                               llvm::function_ref<Expr()> compute) {
  if (depends.isFalse())
    return usual;
  const Type type = usual.sort() == Sort::Bool ? Type::boolean() : offsetType();
  const VarId result = code_.local("by_addresses", type, Role::Temporary);
  auto exactlyOrNot = [&] {
    code_.emit(If{code_.exactness(), code_.collect([&] { code_.emit(Assign{result, compute()}); }),
                  code_.collect([&] { code_.emit(GiveUp{reason}); })});
  };
  code_.emit(If{depends, code_.collect(exactlyOrNot)});
  return ite(code_.exactness() && depends, variable(result, type), usual);
}

Expr Arithmetic::distance(const Expr &from, const Expr &to) {
  return byAddressesIf(notEqual(blockOf(from), blockOf(to)), "a subtraction of pointers into different objects",
                       offsetOf(to) - offsetOf(from), [&] {
                         const Expr start = addressOf(from, offsetType());
                         return wrap(offsetType(), addressOf(to, offsetType()) - start);
                       });
}

Expr Arithmetic::compare(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                         clang::QualType type) {
  bool isEquality = op == clang::BO_EQ || op == clang::BO_NE;
  auto isPointer = [&](const Expr &value) {
    return value.sort() == Sort::Pointer || (isEquality && value.isConstant(0));
  };
  if (!isPointer(left.value) || !isPointer(right.value)) {
    Expr first = represent(left);
    return compareNumbers(op, first, represent(right));
  }
  Expr a = represent({left.value, Type::pointer()}), b = represent({right.value, Type::pointer()});
  if (isEquality)
    return op == clang::BO_EQ ? areEqual(a, b, type) : !areEqual(a, b, type);
  return order(op, a, b, left.type);
}

Expr Arithmetic::areEqual(const Expr &left, const Expr &right, clang::QualType type) {
  Expr haveOneBlock = equal(blockOf(left), blockOf(right));
  if (!type->isPointerType() && survey_.movesAddresses()) {
    Expr areObjects = notEqual(blockOf(left), constant(0)) && notEqual(blockOf(right), constant(0));
    Expr areMoved = notEqual(offsetOf(left), constant(0)) || notEqual(offsetOf(right), constant(0));
    return byAddressesIf(!haveOneBlock && ((areObjects && areMoved) || isFarFromObject(left) || isFarFromObject(right)),
                         "a comparison of sums of different objects' addresses", equal(left, right), [&] {
                           const Expr first = addressOf(left, offsetType());
                           return equal(first, addressOf(right, offsetType()));
                         });
  }
  // A number can lie so near to where addresses wrap that a short step along an array passes that point.
  if (survey_.makesPointersFromNumbers() && type->isPointerType() && type->getPointeeType()->isArithmeticType() &&
      left != nullPointer() && right != nullPointer())
    return equal(left, right) || (haveOneBlock && !toCondition(wrap(offsetType(), offsetOf(left) - offsetOf(right))));
  return equal(left, right);
}

/// `type` is that of a pointer, or of the integers that the two were cast to.
Expr Arithmetic::order(clang::BinaryOperatorKind op, const Expr &left, const Expr &right, Type type) {
  const Type number = type.isPointer() ? Type::machine(pointerBits_, false) : type;
  auto byAddresses = [&] {
    const Expr first = addressOf(left, number);
    return compareNumbers(op, first, addressOf(right, number));
  };
  const Expr a = offsetOf(left), b = offsetOf(right);
  Expr usual = compareNumbers(op, a, b), depends = notEqual(blockOf(left), blockOf(right));
  if (!type.isPointer() || survey_.makesPointersFromNumbers())
    usual = ite(equal(blockOf(left), constant(0)), compareNumbers(op, wrap(number, a), wrap(number, b)), usual);
  if (type.isPointer())
    return byAddressesIf(depends, "an ordering of pointers into different objects", usual, byAddresses);
  return byAddressesIf(anyOf({depends, isFarFromObject(left), isFarFromObject(right)}),
                       "an ordering of addresses that lie in different objects, or may have wrapped around", usual,
                       byAddresses);
}

void guardCastAddresses(Program &program) {
  std::vector<Stmt *> addresses;
  for (Function &function : program.functions)
    forEachMutableStatement(function.body, [&](Stmt &statement) {
      if (statement.is<Havoc>() && statement.as<Havoc>()->isCastAddress)
        addresses.push_back(&statement);
    });
  if (addresses.empty())
    return;
  bool makesPointers = false;
  auto inspect = [&](const Expr &node) {
    makesPointers |= node.op() == Op::MakePointer && !node.operand(1).isConstant();
  };
  for (const Function &function : program.functions)
    forEachStatement(function.body, [&](const Stmt &statement) {
      forEachExpr(statement, [&](const Expr &expr) { forEachNode(expr, inspect); });
    });
  if (makesPointers)
    for (Stmt *address : addresses)
      address->kind = If{program.ref(*program.exactness),
                         {*address},
                         {Stmt(GiveUp{"a pointer is cast to a number that may be cast back"}, address->location)}};
}

} // namespace unheap::frontend
