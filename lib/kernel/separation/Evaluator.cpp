#include "Evaluator.h"

#include "unheap/kernel/separation/Sharing.h"

namespace unheap::separation {

using ir::constant;
using ir::Op;

Variables &Evaluator::scopeOf(ir::VarId variable) {
  return executor_.routines_.isGlobal(variable) ? path_.globals : path_.frames.back().variables;
}

Value Evaluator::valueOf(ir::VarId variable) {
  if (std::optional<Address> address = executor_.heldStatic_[variable])
    return Value::at(*address);
  for (const auto &[known, value] : scopeOf(variable))
    if (known == variable)
      return value;
  return scopeOf(variable)
      .emplace_back(variable, path_.freshValue(path_.world->program.variables[variable].type))
      .second;
}

void Evaluator::set(ir::VarId variable, Value value) {
  std::erase_if(scopeOf(variable), [&](const auto &entry) { return entry.first == variable; });
  scopeOf(variable).emplace_back(variable, std::move(value));
}

Value Evaluator::value(const Expr &expr) {
  if (expr.sort() == ir::Sort::Pointer)
    return pointer(expr);
  return Value::integer(term(expr.sort() == ir::Sort::Bool ? toInteger(expr) : expr));
}

/// An index that chooses among a few pointers, such as the children of a node, is worth a path for each.
Expr Evaluator::settleSmallIndex(const Expr &bytes) {
  Integer step = path_.world->program.pointerBytes();
  ir::Interval range = path_.facts.rangeOf(bytes);
  if (bytes.isConstant() || !range.isFinite() || range.high - range.low > 3 * step ||
      Linear::of(bytes).commonFactor() != step)
    return bytes;
  for (Integer value = range.low; value <= range.high; value += step)
    if (path_.decide(equal(bytes, constant(value))))
      return constant(value);
  return bytes;
}

Value Evaluator::pointer(const Expr &expr) {
  switch (expr.op()) {
  case Op::Variable:
    return valueOf(expr.variable());
  case Op::Advance: {
    Expr bytes = settleSmallIndex(term(expr.operand(1)));
    return pointer(expr.operand(0)).moved(bytes);
  }
  case Op::Ite:
    return pointer(expr.operand(path_.decide(term(expr.operand(0))) ? 1 : 2));
  default:
    Expr block = term(expr.operand(0));
    if (!block.isConstant())
      return path_.freshValue(expr.type());
    return {block.value() == 0 ? Value::Number : Value::Function, static_cast<std::uint32_t>(-block.value()),
            term(expr.operand(1))};
  }
}

Expr Evaluator::junction(const Expr &expr) {
  llvm::SmallVector<Expr> operands;
  for (const Expr &operand : expr.operands())
    if (operands.emplace_back(term(operand)) == ir::boolean(expr.op() == Op::Or))
      return operands.back();
  return withOperands(expr, operands);
}

Expr Evaluator::term(const Expr &expr) {
  switch (expr.op()) {
  case Op::Constant:
    return expr;
  case Op::Variable:
    return expr.sort() == ir::Sort::Bool ? path_.facts.simplify(toCondition(valueOf(expr.variable()).term))
                                         : valueOf(expr.variable()).term;
  case Op::And:
  case Op::Or:
    return junction(expr);
  case Op::BlockOf:
  case Op::OffsetOf:
    return partOf(pointer(expr.operand(0)), expr.op() == Op::BlockOf ? Path::Aspect::Block : Path::Aspect::Offset);
  case Op::Ite:
    // A path of its own for each side keeps terms linear, and flags constant.
    return term(expr.operand(path_.decide(term(expr.operand(0))) ? 1 : 2));
  default:
    if (expr.operand(0).sort() == ir::Sort::Pointer) {
      Value left = pointer(expr.operand(0));
      return path_.facts.simplify(areEqual(left, pointer(expr.operand(1))));
    }
    llvm::SmallVector<Expr> operands;
    for (const Expr &operand : expr.operands())
      operands.push_back(term(operand));
    return path_.facts.apply(withOperands(expr, operands));
  }
}

Expr Evaluator::partOf(const Value &pointer, Path::Aspect aspect) {
  bool isBlock = aspect == Path::Aspect::Block;
  if (pointer.kind != Value::Pointer)
    return isBlock ? constant(-Integer{pointer.base}) : pointer.term;
  path_.materialise(pointer.address());
  if (path_.find(pointer.address()) != nullptr)
    return isBlock ? constant(Integer{pointer.base} + 1) : pointer.term;
  return plus(path_.locate(pointer.address(), aspect), isBlock ? constant(0) : pointer.term);
}

Expr Evaluator::numberOf(const Value &pointer) {
  if (pointer.kind == Value::Pointer)
    return path_.locate(pointer.address(), Path::Aspect::Number) + pointer.term;
  return constant(powerOfTwo(66) * pointer.base) + pointer.term;
}

Expr Evaluator::areEqual(Value left, Value right) {
  if (left.kind == right.kind && left.base == right.base)
    return equal(left.term, right.term);
  if (left.kind != Value::Pointer)
    std::swap(left, right);
  if (left.kind != Value::Pointer)
    return ir::boolean(false);
  bool isConstant = right.kind == Value::Function || (right.kind == Value::Number && right.term.isConstant());
  path_.settleEmptiness(left.address());
  if (isConstant && (path_.structureAt(left.address()) != nullptr || lenderOf(path_, left) != nullptr))
    return ir::boolean(false);
  path_.materialise(left.address());
  if (right.kind == Value::Pointer)
    path_.materialise(right.address());
  const Block *first = path_.find(left.address());
  const Block *second = right.kind == Value::Pointer ? path_.find(right.address()) : nullptr;
  if (first != nullptr && isConstant)
    return ir::boolean(false);

  Expr coincide = equal(numberOf(left), numberOf(right));
  if (first != nullptr && right.kind == Value::Number)
    return toCondition(right.term) && coincide;
  if (first == nullptr || second == nullptr || (first->isReadOnly && second->isReadOnly))
    return coincide;
  // A dead block's address may be used again, and one block may start where another ends.
  if (!first->isLive || !second->isLive)
    return first->storage == second->storage ? coincide : ir::boolean(false);
  Expr zero = constant(0);
  Expr adjoin = (equal(left.term, first->size) && equal(right.term, zero)) ||
                (equal(right.term, second->size) && equal(left.term, zero));
  return path_.facts.allows(adjoin) ? adjoin && coincide : ir::boolean(false);
}

} // namespace unheap::separation
