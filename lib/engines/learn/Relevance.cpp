#include "Relevance.h"

#include <algorithm>

namespace unheap::learn {

using namespace ir;

Relevance::Relevance(smt::Solver &solver, const vc::Logic &logic, const Expr &formula)
    : solver_(solver), logic_(logic) {
  justify(formula);
}

bool Relevance::matters(const Expr &term, const Point &point) const {
  if (!logic_.isField(term))
    return std::ranges::all_of(term.operands(), [&](const Expr &operand) { return matters(operand, point); });
  Value address = evaluate(logic_, term.operand(0), point);
  Value index = term.operands().size() == 2 ? evaluate(logic_, term.operand(1), point) : 0;
  return address && index && cells_.contains({term.symbol(), *address, *index});
}

Integer Relevance::valueOf(const Expr &expr) {
  if (expr.isConstant())
    return expr.value();
  if (auto known = values_.find(expr.identity()); known != values_.end())
    return known->second;
  return values_[expr.identity()] = compute(expr);
}

Integer Relevance::compute(const Expr &expr) {
  auto holds = [&](const Expr &operand) { return valueOf(operand) != 0; };
  switch (expr.op()) {
  case Op::Variable:
    return solver_.valueOf(expr);
  case Op::Apply: {
    Cell cell = cellOf(expr);
    if (!contents_.contains(cell)) {
      std::vector<Expr> arguments{constant(std::get<1>(cell)), constant(std::get<2>(cell))};
      arguments.resize(expr.operands().size());
      contents_[cell] = solver_.valueOf(application(expr.symbol(), arguments));
    }
    return contents_[cell];
  }
  case Op::Not:
    return holds(expr.operand(0)) ? 0 : 1;
  case Op::And:
    return std::ranges::all_of(expr.operands(), holds) ? 1 : 0;
  case Op::Or:
    return std::ranges::any_of(expr.operands(), holds) ? 1 : 0;
  case Op::Ite:
    return valueOf(expr.operand(holds(expr.operand(0)) ? 1 : 2));
  default:
    return applyOperation(expr.op(), expr.type(), valueOf(expr.operands().front()), valueOf(expr.operands().back()));
  }
}

Relevance::Cell Relevance::cellOf(const Expr &application) {
  return {application.symbol(), valueOf(application.operand(0)),
          application.operands().size() == 2 ? valueOf(application.operand(1)) : 0};
}

void Relevance::justify(const Expr &expr) {
  if (expr.operands().empty() || !justified_.insert(expr.identity()).second)
    return;
  if (expr.op() == Op::Apply)
    cells_.insert(cellOf(expr));
  if (expr.op() == Op::Ite) {
    justify(expr.operand(0));
    return justify(expr.operand(valueOf(expr.operand(0)) != 0 ? 1 : 2));
  }
  // One operand is enough to make a disjunction true, or a conjunction false.
  if (expr.op() == Op::And || expr.op() == Op::Or)
    for (const Expr &operand : expr.operands())
      if ((valueOf(operand) != 0) == (expr.op() == Op::Or))
        return justify(operand);
  for (const Expr &operand : expr.operands())
    justify(operand);
}

} // namespace unheap::learn
