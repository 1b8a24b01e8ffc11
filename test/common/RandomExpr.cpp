#include "common/RandomExpr.h"

#include <algorithm>
#include <array>

namespace unheap::test {

using ir::Expr;
using ir::Op;
using ir::Type;

Expr RandomExpr::integer(unsigned depth) {
  auto node = [](Op op, llvm::ArrayRef<Expr> operands, Type type = {}) { return Expr::make(op, type, 0, operands); };
  if (depth == 0)
    return below(2) == 0 ? ir::constant(static_cast<int>(below(11)) - 3)
                         : ir::variable(static_cast<ir::VarId>(below(variableCount)), variableType);
  Type narrow = Type::machine(3 + below(6), below(2) == 0);
  Expr operand = integer(depth - 1);
  switch (below(7)) {
  case 0:
    return node(Op::Add, {operand, integer(below(depth))});
  case 1:
    return node(Op::Sub, {operand, integer(below(depth))});
  case 2:
    return node(Op::Mul, {operand, ir::constant(static_cast<int>(below(9)) - 2)});
  case 3:
    return node(std::array{Op::Div, Op::Rem, Op::FloorDiv, Op::Mod}[below(4)], {operand, divisor()});
  case 4:
    return node(Op::Wrap, {operand}, narrow);
  case 5:
    return node(std::array{Op::BitAnd, Op::BitOr, Op::BitXor}[below(3)],
                {node(Op::Wrap, {operand}, narrow), node(Op::Wrap, {integer(0)}, narrow)}, narrow);
  default:
    return node(Op::Ite, {condition(depth - 1), operand, integer(below(depth))});
  }
}

Expr RandomExpr::divisor() { return ir::constant(1 + below(8)); }

Expr RandomExpr::condition(unsigned depth) {
  unsigned choice = below(depth == 0 ? 3 : 6);
  Op op = std::array{Op::Equal, Op::Less, Op::LessEqual, Op::Not, Op::And, Op::Or}[choice];
  std::vector<Expr> operands{choice < 3 ? integer(depth) : condition(depth - 1)};
  if (op != Op::Not)
    operands.push_back(choice < 3 ? integer(below(depth + 1)) : condition(depth - 1));
  return Expr::make(op, Type::boolean(), 0, operands);
}

std::vector<Integer> RandomExpr::values() {
  std::vector<Integer> result(variableCount);
  for (Integer &value : result)
    value = below(2) == 0 ? variableType.wrap(below(256)) : Integer{below(7)} - 3;
  return result;
}

Integer valueOf(const Expr &expr, const std::vector<Integer> &variables) {
  std::vector<Integer> operands;
  for (const Expr &operand : expr.operands())
    operands.push_back(valueOf(operand, variables));
  switch (expr.op()) {
  case Op::Constant:
    return expr.value();
  case Op::Variable:
    return variables.at(expr.symbol());
  case Op::Not:
    return 1 - operands[0];
  case Op::And:
    return std::ranges::min(operands);
  case Op::Or:
    return std::ranges::max(operands);
  case Op::Ite:
    return operands[operands[0] != 0 ? 1 : 2];
  default:
    return ir::applyOperation(expr.op(), expr.type(), operands.front(), operands.back());
  }
}

} // namespace unheap::test
