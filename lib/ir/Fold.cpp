// The functions that build expressions, with the simplifications that hold for all values.
#include "unheap/ir/Interval.h"

#include <llvm/ADT/SmallVector.h>

#include <algorithm>

namespace unheap::ir {
namespace {

Expr integerNode(Op op, llvm::ArrayRef<Expr> operands) { return Expr::make(op, Type::unbounded(), 0, operands); }
Expr booleanNode(Op op, llvm::ArrayRef<Expr> operands) { return Expr::make(op, Type::boolean(), 0, operands); }

/// Small enough that a sum or a negation cannot overflow.
bool isFoldable(const Expr &expr) {
  return expr.isConstant() && expr.value() > -powerOfTwo(120) && expr.value() < powerOfTwo(120);
}

/// An integer expression seen as `base + offset`; a constant has no base.
struct Shifted {
  std::optional<Expr> base;
  Integer offset = 0;
};

Shifted asShifted(const Expr &expr) {
  if (isFoldable(expr))
    return {std::nullopt, expr.value()};
  if ((expr.op() == Op::Add || expr.op() == Op::Sub) && isFoldable(expr.operand(1)))
    return {expr.operand(0), expr.op() == Op::Add ? expr.operand(1).value() : -expr.operand(1).value()};
  return {expr, 0};
}

Expr shiftedBy(const std::optional<Expr> &base, Integer offset) {
  if (!base)
    return constant(offset);
  if (offset == 0)
    return *base;
  return offset > 0 ? integerNode(Op::Add, {*base, constant(offset)})
                    : integerNode(Op::Sub, {*base, constant(-offset)});
}

bool isChoiceOfConstants(const Expr &expr) {
  return expr.op() == Op::Ite && expr.operand(1).isConstant() && expr.operand(2).isConstant();
}

Expr comparison(Op op, const Expr &left, const Expr &right) {
  Shifted first = asShifted(left), second = asShifted(right);
  if (first.base == second.base)
    return boolean(applyOperation(op, {}, first.offset, second.offset) != 0);
  if (isChoiceOfConstants(left) && right.isConstant())
    return ite(left.operand(0), comparison(op, left.operand(1), right), comparison(op, left.operand(2), right));
  if (left.isConstant() && isChoiceOfConstants(right))
    return ite(right.operand(0), comparison(op, left, right.operand(1)), comparison(op, left, right.operand(2)));
  return booleanNode(op, {left, right});
}

Expr division(Op op, const Expr &left, const Expr &right) {
  bool isQuotient = op == Op::Div || op == Op::FloorDiv;
  if (right.isConstant(1))
    return isQuotient ? left : constant(0);
  if (right.isConstant(0))
    return right;
  if (!isFoldable(right))
    return integerNode(op, {left, right});
  if (isFoldable(left))
    return constant(applyOperation(op, {}, left.value(), right.value()));
  if (left.op() == Op::Mul && isFoldable(left.operand(1)) && left.operand(1).value() % right.value() == 0)
    return isQuotient ? left.operand(0) * constant(left.operand(1).value() / right.value()) : constant(0);
  return integerNode(op, {left, right});
}

bool areOpposite(const Expr &left, const Expr &right) {
  return (left.op() == Op::Not && left.operand(0) == right) || (right.op() == Op::Not && right.operand(0) == left);
}

Expr junction(Op op, llvm::ArrayRef<Expr> conditions) {
  bool neutral = op == Op::And;
  llvm::SmallVector<Expr> operands;
  for (const Expr &condition : conditions) {
    if (!condition.isConstant())
      operands.push_back(condition);
    else if (condition.isTrue() != neutral)
      return condition;
  }
  if (operands.empty())
    return boolean(neutral);
  if (operands.size() == 1 || (operands.size() == 2 && operands[0] == operands[1]))
    return operands[0];
  if (operands.size() == 2 && areOpposite(operands[0], operands[1]))
    return boolean(!neutral);
  return booleanNode(op, operands);
}

} // namespace

Expr constant(Integer value) { return Expr::make(Op::Constant, Type::unbounded(), value, {}); }
Expr boolean(bool value) { return Expr::make(Op::Constant, Type::boolean(), value ? 1 : 0, {}); }
Expr variable(VarId id, Type type) { return Expr::make(Op::Variable, type, static_cast<std::uint32_t>(id), {}); }

Expr operator+(const Expr &left, const Expr &right) {
  Shifted first = asShifted(left), second = asShifted(right);
  if (first.base && second.base)
    return integerNode(Op::Add, {left, right});
  return shiftedBy(first.base ? first.base : second.base, first.offset + second.offset);
}

Expr operator-(const Expr &left, const Expr &right) {
  Shifted first = asShifted(left), second = asShifted(right);
  if (first.base == second.base)
    return constant(first.offset - second.offset);
  return second.base ? integerNode(Op::Sub, {left, right}) : shiftedBy(first.base, first.offset - second.offset);
}

Expr operator*(const Expr &left, const Expr &right) {
  if (left.isConstant() && !right.isConstant())
    return right * left;
  if (right.isConstant(0))
    return right;
  if (right.isConstant(1))
    return left;
  if (Integer product = 0; right.isConstant()) {
    if (left.isConstant() && !__builtin_mul_overflow(left.value(), right.value(), &product))
      return constant(product);
    if (left.op() == Op::Mul && left.operand(1).isConstant() &&
        !__builtin_mul_overflow(left.operand(1).value(), right.value(), &product))
      return left.operand(0) * constant(product);
  }
  return integerNode(Op::Mul, {left, right});
}

Expr operator-(const Expr &operand) { return constant(0) - operand; }
Expr divide(const Expr &left, const Expr &right) { return division(Op::Div, left, right); }
Expr remainder(const Expr &left, const Expr &right) { return division(Op::Rem, left, right); }
Expr floorDivide(const Expr &left, const Expr &right) { return division(Op::FloorDiv, left, right); }
Expr modulo(const Expr &left, const Expr &right) { return division(Op::Mod, left, right); }

Expr bitwise(Op op, Type type, const Expr &left, const Expr &right) {
  if (left.isConstant())
    return right.isConstant() ? constant(applyOperation(op, type, left.value(), right.value()))
                              : bitwise(op, type, right, left);
  if (right.isConstant(0))
    return op == Op::BitAnd ? right : left;
  if (op == Op::BitAnd && isFoldable(right) && right.value() > 0 && (right.value() & (right.value() + 1)) == 0)
    return modulo(left, constant(right.value() + 1));
  return Expr::make(op, type, 0, {left, right});
}

Expr twoToThe(const Expr &exponent) {
  return exponent.isConstant() ? constant(applyOperation(Op::PowerOfTwo, {}, exponent.value(), 0))
                               : integerNode(Op::PowerOfTwo, {exponent});
}

Expr wrap(Type type, const Expr &operand) {
  if (operand.isConstant())
    return constant(type.wrap(operand.value()));
  if (auto bounds = boundsOf(operand); bounds && bounds->fits(type))
    return operand;
  if (operand.op() == Op::Wrap && operand.type().bits >= type.bits)
    return wrap(type, operand.operand(0));
  if (operand.op() == Op::Mul && operand.operand(0).isConstant() && operand.operand(1).isConstant())
    return constant(type.wrap(applyOperation(Op::Mul, {}, operand.operand(0).value(), operand.operand(1).value())));
  return Expr::make(Op::Wrap, type, 0, {operand});
}

Expr equal(const Expr &left, const Expr &right) {
  if (left == right)
    return boolean(true);
  if (left.isConstant() && !right.isConstant())
    return equal(right, left);
  if (left.sort() == Sort::Int)
    return comparison(Op::Equal, left, right);
  if (right.isConstant())
    return right.isTrue() ? left : !left;
  if (left.op() == Op::MakePointer && right.op() == Op::MakePointer)
    return equal(blockOf(left), blockOf(right)) && equal(offsetOf(left), offsetOf(right));
  return booleanNode(Op::Equal, {left, right});
}

Expr notEqual(const Expr &left, const Expr &right) { return !equal(left, right); }
Expr less(const Expr &left, const Expr &right) { return comparison(Op::Less, left, right); }
Expr lessEqual(const Expr &left, const Expr &right) { return comparison(Op::LessEqual, left, right); }

Expr operator!(const Expr &operand) {
  switch (operand.op()) {
  case Op::Constant:
    return boolean(operand.isFalse());
  case Op::Not:
    return operand.operand(0);
  default:
    return booleanNode(Op::Not, {operand});
  }
}

Expr operator&&(const Expr &left, const Expr &right) { return junction(Op::And, {left, right}); }
Expr operator||(const Expr &left, const Expr &right) { return junction(Op::Or, {left, right}); }
Expr allOf(const std::vector<Expr> &conditions) { return junction(Op::And, conditions); }
Expr anyOf(const std::vector<Expr> &conditions) { return junction(Op::Or, conditions); }
Expr implies(const Expr &premise, const Expr &conclusion) { return !premise || conclusion; }

Expr ite(const Expr &condition, const Expr &whenTrue, const Expr &whenFalse) {
  if (condition.isConstant())
    return condition.isTrue() ? whenTrue : whenFalse;
  if (whenTrue == whenFalse)
    return whenTrue;
  if (whenTrue.sort() == Sort::Bool && whenTrue.isConstant())
    return whenTrue.isTrue() ? condition || whenFalse : !condition && whenFalse;
  if (whenFalse.sort() == Sort::Bool && whenFalse.isConstant())
    return whenFalse.isTrue() ? !condition || whenTrue : condition && whenTrue;
  return Expr::make(Op::Ite, Type{whenTrue.sort()}, 0, {condition, whenTrue, whenFalse});
}

Expr toInteger(const Expr &condition) { return ite(condition, constant(1), constant(0)); }

Expr toCondition(const Expr &value) {
  if (value.sort() == Sort::Bool)
    return value;
  return notEqual(value, value.sort() == Sort::Pointer ? nullPointer() : constant(0));
}

Expr inRange(Type type, const Expr &value) {
  if (!type.isMachine())
    return boolean(true);
  return lessEqual(constant(type.min()), value) && lessEqual(value, constant(type.max()));
}

Expr nullPointer() { return makePointer(constant(0), constant(0)); }

Expr makePointer(const Expr &block, const Expr &offset) {
  return Expr::make(Op::MakePointer, Type::pointer(), 0, {block, offset});
}

Expr advance(const Expr &pointer, const Expr &bytes) {
  if (bytes.isConstant(0))
    return pointer;
  if (pointer.op() == Op::MakePointer)
    return makePointer(pointer.operand(0), pointer.operand(1) + bytes);
  if (pointer.op() == Op::Advance)
    return advance(pointer.operand(0), pointer.operand(1) + bytes);
  return Expr::make(Op::Advance, Type::pointer(), 0, {pointer, bytes});
}

Expr blockOf(const Expr &pointer) {
  if (pointer.op() == Op::MakePointer)
    return pointer.operand(0);
  return pointer.op() == Op::Advance ? blockOf(pointer.operand(0)) : integerNode(Op::BlockOf, {pointer});
}

Expr offsetOf(const Expr &pointer) {
  if (pointer.op() == Op::MakePointer)
    return pointer.operand(1);
  return pointer.op() == Op::Advance ? offsetOf(pointer.operand(0)) + pointer.operand(1)
                                     : integerNode(Op::OffsetOf, {pointer});
}

Expr select(const Expr &stream, const Expr &index) { return integerNode(Op::Select, {stream, index}); }

Expr application(std::uint32_t symbol, llvm::ArrayRef<Expr> arguments) {
  return Expr::make(Op::Apply, Type::unbounded(), symbol, arguments);
}

Expr withOperands(const Expr &original, llvm::ArrayRef<Expr> operands) {
  switch (original.op()) {
  case Op::Constant:
  case Op::Variable:
    break;
  case Op::Add:
    return operands[0] + operands[1];
  case Op::Sub:
    return operands[0] - operands[1];
  case Op::Mul:
    return operands[0] * operands[1];
  case Op::Div:
  case Op::Rem:
  case Op::FloorDiv:
  case Op::Mod:
    return division(original.op(), operands[0], operands[1]);
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    return bitwise(original.op(), original.type(), operands[0], operands[1]);
  case Op::PowerOfTwo:
    return twoToThe(operands[0]);
  case Op::Wrap:
    return wrap(original.type(), operands[0]);
  case Op::Equal:
    return equal(operands[0], operands[1]);
  case Op::Less:
  case Op::LessEqual:
    return comparison(original.op(), operands[0], operands[1]);
  case Op::Not:
    return !operands[0];
  case Op::And:
  case Op::Or:
    return junction(original.op(), operands);
  case Op::Ite:
    return ite(operands[0], operands[1], operands[2]);
  case Op::MakePointer:
    return makePointer(operands[0], operands[1]);
  case Op::Advance:
    return advance(operands[0], operands[1]);
  case Op::BlockOf:
    return blockOf(operands[0]);
  case Op::OffsetOf:
    return offsetOf(operands[0]);
  case Op::Select:
    return select(operands[0], operands[1]);
  case Op::Apply:
    return application(original.symbol(), operands);
  }
  return original;
}

} // namespace unheap::ir
