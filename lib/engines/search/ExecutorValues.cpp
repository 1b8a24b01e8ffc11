// Variables and expressions on a symbolic path.
#include "Executor.h"

#include "unheap/ir/Sums.h"
#include "unheap/support/Error.h"

namespace unheap::search {

std::size_t Executor::slotOf(ir::VarId id) {
  return slots_[id].index + (slots_[id].isLocal ? path().frames.back().firstVariable : 0);
}

void Executor::assign(ir::VarId id, SymbolicValue value) {
  if (!value.number.isKnown())
    value.number =
        path().condition.abbreviate(ir::collectLikeTerms(value.number.asInteger()), program_.variables[id].type);
  path().variables.change(slotOf(id)) = std::move(value);
}

SymbolicValue Executor::evaluate(const ir::Expr &expr) {
  return expr.sort() == ir::Sort::Pointer ? pointer(expr) : SymbolicValue{number(expr)};
}

Term Executor::number(const ir::Expr &expr) {
  switch (expr.op()) {
  case ir::Op::Constant:
    return expr.value();
  case ir::Op::Variable:
    return variable(expr.variable()).number;
  case ir::Op::Wrap:
    return path().condition.wrap(expr.type(), number(expr.operand(0)));
  case ir::Op::Not: {
    Term operand = number(expr.operand(0));
    return operand.isKnown() ? Term(operand.is(0)) : Term(!operand.asCondition());
  }
  case ir::Op::And:
  case ir::Op::Or:
    return junction(expr);
  case ir::Op::Ite:
    return choice(expr);
  case ir::Op::BlockOf:
    return pointer(expr.operand(0)).block;
  case ir::Op::OffsetOf:
    return pointer(expr.operand(0)).number;
  case ir::Op::Select:
  case ir::Op::Apply:
    internalError("a stream or an uninterpreted function at the memory level");
  default:
    return operation(expr);
  }
}

Term Executor::junction(const ir::Expr &expr) {
  bool deciding = expr.op() == ir::Op::Or;
  std::vector<ir::Expr> open;
  for (const ir::Expr &operand : expr.operands()) {
    Term term = number(operand);
    std::optional<bool> truth = term.isKnown() ? !term.is(0) : path().condition.quickTruth(term.asCondition());
    if (truth == deciding)
      return Integer{deciding};
    if (!truth)
      open.push_back(term.asCondition());
  }
  return open.empty() ? Term(!deciding) : Term(deciding ? ir::anyOf(open) : ir::allOf(open));
}

Term Executor::choice(const ir::Expr &ite) {
  Term condition = number(ite.operand(0));
  std::optional<bool> truth =
      condition.isKnown() ? !condition.is(0) : path().condition.quickTruth(condition.asCondition());
  if (truth)
    return number(ite.operand(*truth ? 1 : 2));
  Term whenTrue = number(ite.operand(1));
  Term whenFalse = number(ite.operand(2));
  if (ite.sort() == ir::Sort::Bool)
    return ir::ite(condition.asCondition(), whenTrue.asCondition(), whenFalse.asCondition());
  return ir::ite(condition.asCondition(), whenTrue.asInteger(), whenFalse.asInteger());
}

Term Executor::operation(const ir::Expr &expr) {
  ir::Sort sort = expr.operand(0).sort();
  if (sort == ir::Sort::Pointer) {
    SymbolicValue left = pointer(expr.operand(0));
    SymbolicValue right = pointer(expr.operand(1));
    if (interp::BlockId first = left.object(), second = right.object(); first != 0 && second != 0 && first != second)
      path().comparedDeadBlock |= !path().memory[std::min(first, second)].isLive;
    return both(areEqual(left.block, right.block), areEqual(left.number, right.number));
  }
  bool isUnary = expr.operands().size() == 1;
  Term left = number(expr.operand(0));
  Term right = isUnary ? Term() : number(expr.operand(1));
  if (left.isKnown() && right.isKnown())
    return ir::applyOperation(expr.op(), expr.type(), left.number(), right.number());
  if (sort == ir::Sort::Bool)
    return ir::equal(left.asCondition(), right.asCondition());
  return ir::withOperands(expr,
                          isUnary ? std::vector{left.asInteger()} : std::vector{left.asInteger(), right.asInteger()});
}

/// Arbitrary unless it is floating point on known numbers. The interpreter draws nothing for it.
Term Executor::computed(const ir::Computation &computation, ir::Type type) {
  llvm::SmallVector<Integer> numbers;
  for (const ir::Expr &operand : computation.operands)
    if (const Term term = computation.isFloating() ? number(operand) : Term(); term.isKnown())
      numbers.push_back(term.number());
  if (!computation.isFloating() || numbers.size() < computation.operands.size())
    return path().condition.draw(std::nullopt, type);
  return type.wrap(computeFloat(computation.primitive, computation.operandFormat, computation.resultFormat, numbers) >>
                   computation.skippedBits);
}

SymbolicValue Executor::pointer(const ir::Expr &expr) {
  switch (expr.op()) {
  case ir::Op::Variable:
    return variable(expr.variable());
  case ir::Op::MakePointer:
    return {number(expr.operand(1)), number(expr.operand(0))};
  case ir::Op::Advance: {
    SymbolicValue moved = pointer(expr.operand(0));
    moved.number = moved.number + number(expr.operand(1));
    return moved;
  }
  case ir::Op::Ite:
    return pointer(expr.operand(search_.decide(number(expr.operand(0)), Deepens::Both) ? 1 : 2));
  default:
    internalError("an expression of sort pointer has no pointer operation");
  }
}

} // namespace unheap::search
