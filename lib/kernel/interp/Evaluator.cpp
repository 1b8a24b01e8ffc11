#include "Evaluator.h"

#include "unheap/support/Error.h"

namespace unheap::interp {
namespace {

using ir::Op;

class Evaluator {
public:
  Evaluator(const Variables &variables, Surroundings &surroundings)
      : variables_(variables), surroundings_(surroundings) {}

  Value evaluate(const ir::Expr &expr) {
    Value value = expr.sort() == ir::Sort::Pointer ? pointer(expr) : Value{.number = number(expr)};
    value.taint = taint_;
    return value;
  }

private:
  Integer number(const ir::Expr &expr) {
    if (expr.isConstant())
      return expr.value();
    if (!expr.isVariable())
      return operation(expr);
    const Value &value = variables_[expr.variable()];
    taint_ |= value.taint;
    return value.block == 0 ? value.number : bytesOfAddress(value, expr.type());
  }

  Integer addressOf(BlockId block, Integer offset) {
    const Value address = surroundings_.addressOf(block, offset);
    taint_ |= address.taint;
    return address.number;
  }

  Integer bytesOfAddress(const Value &piece, ir::Type type) {
    // The sign of a piece that was widened is that of its first type, which is not known here.
    if (!piece.pointerOffset || (type.bits != 8 * piece.byteCount && !piece.isUnsigned)) {
      taint_ |= unmodelledTaint;
      return piece.number;
    }
    const Integer bytes = addressOf(piece.block, *piece.pointerOffset) >> (8 * piece.firstByte);
    return type.wrap(bytes & (powerOfTwo(8 * piece.byteCount) - 1));
  }

  Integer operation(const ir::Expr &expr) {
    switch (expr.op()) {
    case Op::Wrap:
      return expr.type().wrap(number(expr.operand(0)));
    case Op::PowerOfTwo:
      return ir::applyOperation(Op::PowerOfTwo, expr.type(), number(expr.operand(0)), 0);
    case Op::Not:
      return number(expr.operand(0)) == 0;
    case Op::And:
    case Op::Or:
      return junction(expr, expr.op() == Op::Or);
    case Op::Ite:
      return number(chosenOperand(expr));
    case Op::BlockOf:
      return pointer(expr.operand(0)).block;
    case Op::OffsetOf: {
      Value value = pointer(expr.operand(0));
      taint_ |= surroundings_.isImpossiblyLarge(value.block) ? unmodelledTaint : 0;
      return value.number;
    }
    case Op::Select: {
      auto stream = static_cast<ir::VarId>(number(expr.operand(0)));
      return surroundings_.select(stream, number(expr.operand(1)));
    }
    case Op::Apply:
      internalError("an uninterpreted function cannot be run");
    default:
      return expr.operand(0).sort() == ir::Sort::Pointer ? arePointersEqual(expr) : binary(expr);
    }
  }

  Integer binary(const ir::Expr &expr) {
    Integer left = number(expr.operand(0));
    Integer right = number(expr.operand(1));
    switch (expr.op()) {
    case Op::Equal:
      return left == right;
    case Op::Less:
      return left < right;
    case Op::LessEqual:
      return left <= right;
    default:
      return ir::applyOperation(expr.op(), expr.type(), left, right);
    }
  }

  /// An operand that decides the result does so whatever the others are, so only its taint counts.
  bool junction(const ir::Expr &expr, bool deciding) {
    Taint before = taint_;
    Taint all = taint_;
    for (const ir::Expr &operand : expr.operands()) {
      taint_ = before;
      if ((number(operand) != 0) == deciding)
        return deciding;
      all |= taint_;
    }
    taint_ = all;
    return !deciding;
  }

  bool arePointersEqual(const ir::Expr &expr) {
    Value left = pointer(expr.operand(0));
    Value right = pointer(expr.operand(1));
    if ((left.block == 0) != (right.block == 0) && surroundings_.hasAddress(left.block + right.block))
      return (left.block == 0 ? left : right).number != 0 &&
             addressOf(left.block, left.number) == addressOf(right.block, right.number);
    if (left.number != right.number || left.block == right.block)
      return left.number == right.number;
    bool coincide = surroundings_.haveSameAddress(left.block, right.block);
    taint_ |= coincide ? unspecifiedTaint : 0;
    return coincide;
  }

  const ir::Expr &chosenOperand(const ir::Expr &ite) { return ite.operand(number(ite.operand(0)) != 0 ? 1 : 2); }

  Value pointer(const ir::Expr &expr) {
    switch (expr.op()) {
    case Op::Variable:
      taint_ |= variables_[expr.variable()].taint;
      return variables_[expr.variable()];
    case Op::MakePointer: {
      auto block = static_cast<BlockId>(number(expr.operand(0)));
      return {.number = number(expr.operand(1)), .block = block};
    }
    case Op::Advance: {
      Value moved = pointer(expr.operand(0));
      moved.number += number(expr.operand(1));
      return moved;
    }
    case Op::Ite:
      return pointer(chosenOperand(expr));
    default:
      internalError("an expression of sort pointer has no pointer operation");
    }
  }

  const Variables &variables_;
  Surroundings &surroundings_;
  Taint taint_ = 0;
};

} // namespace

Value evaluateExpr(const ir::Expr &expr, const Variables &variables, Surroundings &surroundings) {
  // A copy keeps the bytes of a pointer intact, and so does a conversion that loses none of them.
  if (expr.isVariable())
    return variables[expr.variable()];
  if (expr.op() == Op::Wrap && expr.operand(0).isVariable()) {
    Value value = variables[expr.operand(0).variable()];
    if (value.block != 0 && expr.type().bits >= 8 * value.byteCount) {
      value.number = expr.type().wrap(value.number);
      if (expr.type().bits == 8 * value.byteCount)
        value.isUnsigned = !expr.type().isSigned;
      return value;
    }
  }
  return Evaluator(variables, surroundings).evaluate(expr);
}

Value evaluateNumber(const ir::Expr &expr, const Variables &variables, Surroundings &surroundings) {
  return Evaluator(variables, surroundings).evaluate(expr);
}

} // namespace unheap::interp
