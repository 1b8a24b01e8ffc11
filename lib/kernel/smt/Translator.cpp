#include "unheap/kernel/smt/Translator.h"

#include "unheap/ir/Expand.h"
#include "unheap/support/Error.h"

namespace unheap::smt {

using ir::Expr;
using ir::Op;

namespace {

/// The operation in terms of more basic ones, unless Z3 has it.
std::optional<Expr> expansionOf(const Expr &expr) {
  std::span<const Expr> operands = expr.operands();
  switch (expr.op()) {
  case Op::Mul:
  case Op::Div:
  case Op::Rem:
  case Op::FloorDiv:
  case Op::Mod:
    if (operands[1].op() == Op::PowerOfTwo)
      return expandPowerOfTwo(operands[1].operand(0),
                              [&](const Expr &power) { return withOperands(expr, {operands[0], power}); });
    if (expr.op() == Op::Div || expr.op() == Op::Rem)
      return expandTruncation(expr.op(), operands[0], operands[1]);
    return std::nullopt;
  case Op::PowerOfTwo:
    return expandPowerOfTwo(operands[0], [](const Expr &power) { return power; });
  case Op::Wrap:
    return expandWrap(expr.type(), operands[0], boundsOf(operands[0]));
  case Op::BitAnd:
    return operands[1].isConstant() ? std::optional(expandMask(expr.type(), operands[0], operands[1].value()))
                                    : std::nullopt;
  case Op::BitOr:
  case Op::BitXor:
    return expandBitwise(expr.op(), operands[0], operands[1],
                         bitwise(Op::BitAnd, expr.type(), operands[0], operands[1]));
  default:
    return std::nullopt;
  }
}

} // namespace

z3::expr Translator::translate(const Expr &expr) {
  if (auto found = terms_.find(expr); found != terms_.end())
    return found->second;
  std::optional<Expr> expansion = expansionOf(expr);
  z3::expr term = expansion ? translate(*expansion) : build(expr);
  terms_.emplace(expr, term);
  return term;
}

z3::sort Translator::sortOf(ir::Sort sort) {
  switch (sort) {
  case ir::Sort::Bool:
    return context_.bool_sort();
  case ir::Sort::Int:
    return context_.int_sort();
  case ir::Sort::Stream:
    return context_.array_sort(context_.int_sort(), context_.int_sort());
  case ir::Sort::Pointer:
    break;
  }
  internalError("a pointer reached the solver");
}

z3::expr Translator::build(const Expr &expr) {
  auto operand = [&](std::size_t index) { return translate(expr.operand(index)); };
  switch (expr.op()) {
  case Op::Constant:
    return expr.sort() == ir::Sort::Bool ? context_.bool_val(expr.isTrue()) : number(expr.value());
  case Op::Variable:
    return context_.constant(('v' + std::to_string(expr.symbol())).c_str(), sortOf(expr.sort()));
  case Op::Add:
    return operand(0) + operand(1);
  case Op::Sub:
    return operand(0) - operand(1);
  case Op::Mul:
    return operand(0) * operand(1);
  case Op::FloorDiv:
  case Op::Mod: {
    z3::expr result = expr.op() == Op::Mod ? z3::mod(operand(0), operand(1)) : operand(0) / operand(1);
    // Z3 leaves a division by 0 open.
    bool mayBeZero = !expr.operand(1).isConstant() || expr.operand(1).isConstant(0);
    return mayBeZero ? z3::ite(operand(1) == 0, number(0), result) : result;
  }
  case Op::BitAnd: {
    unsigned bits = expr.type().bits;
    return z3::bv2int(z3::int2bv(bits, operand(0)) & z3::int2bv(bits, operand(1)), expr.type().isSigned);
  }
  case Op::Equal:
    return operand(0) == operand(1);
  case Op::Less:
    return operand(0) < operand(1);
  case Op::LessEqual:
    return operand(0) <= operand(1);
  case Op::Not:
    return !operand(0);
  case Op::And:
    return z3::mk_and(translateOperands(expr));
  case Op::Or:
    return z3::mk_or(translateOperands(expr));
  case Op::Ite:
    return z3::ite(operand(0), operand(1), operand(2));
  case Op::Select:
    return z3::select(operand(0), operand(1));
  case Op::Apply: {
    z3::sort_vector domain(context_);
    for (const Expr &argument : expr.operands())
      domain.push_back(sortOf(argument.sort()));
    std::string name = 'f' + std::to_string(expr.symbol());
    return context_.function(name.c_str(), domain, context_.int_sort())(translateOperands(expr));
  }
  default:
    internalError("a pointer reached the solver");
  }
}

z3::expr_vector Translator::translateOperands(const Expr &expr) {
  z3::expr_vector terms(context_);
  for (const Expr &operand : expr.operands())
    terms.push_back(translate(operand));
  return terms;
}

z3::expr Translator::number(Integer value) {
  auto narrow = static_cast<std::int64_t>(value);
  return narrow == value ? context_.int_val(narrow) : context_.int_val(toString(value).c_str());
}

} // namespace unheap::smt
