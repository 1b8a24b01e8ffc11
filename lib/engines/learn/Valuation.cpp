#include "Valuation.h"

namespace unheap::learn {

Value evaluate(const vc::Logic &logic, const ir::Expr &term, const Point &point) {
  if (term.isConstant())
    return term.value();
  if (term.isVariable()) {
    if (!logic.isProphecy(term.variable()))
      return point.state.variable(term.variable());
    for (std::size_t position = 0; position < point.prophecies.size(); ++position)
      if (point.prophecies[position].variable.variable() == term.variable())
        return point.values[position];
    return std::nullopt;
  }
  Value left = evaluate(logic, term.operand(0), point);
  Value right = term.operands().size() > 1 ? evaluate(logic, term.operand(1), point) : 0;
  if (!left || !right)
    return std::nullopt;
  if (term.op() == ir::Op::Apply)
    return *left > 0 ? point.state.field(logic.fieldOf(term), *left, *right) : std::nullopt;
  return ir::applyOperation(term.op(), term.type(), *left, *right);
}

} // namespace unheap::learn
