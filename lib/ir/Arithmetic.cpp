// The meaning of the integer operations.
#include "unheap/ir/Expr.h"
#include "unheap/support/Error.h"

namespace unheap::ir {
namespace {

using Bits = unsigned __int128;

Integer truncatedQuotient(Integer left, Integer right) {
  if (right == -1)
    return static_cast<Integer>(-static_cast<Bits>(left));
  return right == 0 ? 0 : left / right;
}

Integer truncatedRemainder(Integer left, Integer right) { return right == 0 || right == -1 ? 0 : left % right; }

} // namespace

Integer applyOperation(Op op, Type type, Integer left, Integer right) {
  switch (op) {
  case Op::Add:
    return static_cast<Integer>(static_cast<Bits>(left) + static_cast<Bits>(right));
  case Op::Sub:
    return static_cast<Integer>(static_cast<Bits>(left) - static_cast<Bits>(right));
  case Op::Mul:
    return static_cast<Integer>(static_cast<Bits>(left) * static_cast<Bits>(right));
  case Op::Div:
    return truncatedQuotient(left, right);
  case Op::Rem:
    return truncatedRemainder(left, right);
  case Op::FloorDiv:
    return truncatedQuotient(left, right) - (truncatedRemainder(left, right) >= 0 ? 0 : right > 0 ? 1 : -1);
  case Op::Mod: {
    Integer rest = truncatedRemainder(left, right);
    return rest >= 0 ? rest : right > 0 ? rest + right : rest - right;
  }
  case Op::BitAnd:
    return left & right;
  case Op::BitOr:
    return left | right;
  case Op::BitXor:
    return left ^ right;
  case Op::PowerOfTwo:
    return left < 0 || left > 64 ? 1 : powerOfTwo(static_cast<unsigned>(left));
  case Op::Wrap:
    return type.wrap(left);
  case Op::Equal:
    return left == right ? 1 : 0;
  case Op::Less:
    return left < right ? 1 : 0;
  case Op::LessEqual:
    return left <= right ? 1 : 0;
  default:
    internalError("not an arithmetic operation");
  }
}

} // namespace unheap::ir
