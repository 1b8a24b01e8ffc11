#include "unheap/kernel/smt/Translator.h"

#include "unheap/support/Error.h"

namespace unheap::smt {

using ir::Expr;
using ir::Op;

namespace {

z3::expr division(Op op, const z3::expr &dividend, const z3::expr &divisor) {
  auto euclidean = [&](const z3::expr &value) {
    return op == Op::Div || op == Op::FloorDiv ? value / divisor : z3::mod(value, divisor);
  };
  z3::expr result = euclidean(dividend);
  if (op == Op::Div || op == Op::Rem)
    result = z3::ite(dividend >= 0, result, -euclidean(-dividend));
  // Z3 leaves a division by 0 open.
  z3::expr zero = dividend.ctx().int_val(0);
  return divisor.is_numeral() && !z3::eq(divisor, zero) ? result : z3::ite(divisor == zero, zero, result);
}

} // namespace

z3::expr Translator::translate(const Expr &expr) {
  if (auto found = terms_.find(expr); found != terms_.end())
    return found->second;
  z3::expr term = build(expr);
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
    return byExponent(expr.operand(1), [&](const z3::expr &factor) { return operand(0) * factor; });
  case Op::Div:
  case Op::Rem:
  case Op::FloorDiv:
  case Op::Mod:
    return byExponent(expr.operand(1),
                      [&](const z3::expr &divisor) { return division(expr.op(), operand(0), divisor); });
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    return bitwise(expr);
  case Op::PowerOfTwo:
    return byExponent(expr, [](const z3::expr &power) { return power; });
  case Op::Wrap:
    return wrapped(expr);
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
  case Op::MakePointer:
  case Op::Advance:
  case Op::BlockOf:
  case Op::OffsetOf:
    break;
  }
  internalError("a pointer reached the solver");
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

/// Most values do not wrap, or wrap once, and the solver handles those cases far better than a remainder.
z3::expr Translator::wrapped(const Expr &wrap) {
  ir::Type type = wrap.type();
  z3::expr value = translate(wrap.operand(0));
  z3::expr low = number(type.min()), high = number(type.max()), modulus = number(powerOfTwo(type.bits));
  if (auto bounds = ir::boundsOf(wrap.operand(0));
      bounds && bounds->low >= type.min() - powerOfTwo(type.bits) && bounds->high <= type.max() + powerOfTwo(type.bits))
    return z3::ite(value < low, value + modulus, z3::ite(value > high, value - modulus, value));
  return z3::ite(low <= value && value <= high, value, z3::mod(value - low, modulus) + low);
}

z3::expr Translator::bitwise(const Expr &expr) {
  ir::Type type = expr.type();
  z3::expr left = translate(expr.operand(0)), right = translate(expr.operand(1));
  z3::expr common = expr.operand(1).isConstant()
                        ? masked(left, expr.operand(1).value(), type)
                        : z3::bv2int(z3::int2bv(type.bits, left) & z3::int2bv(type.bits, right), type.isSigned);
  if (expr.op() == Op::BitAnd)
    return common;
  return left + right - (expr.op() == Op::BitOr ? common : 2 * common);
}

/// `value & mask` in linear arithmetic: one difference of remainders for each run of ones in the mask.
z3::expr Translator::masked(const z3::expr &value, Integer mask, ir::Type type) {
  auto lowBits = [&](unsigned count) { return count == 0 ? number(0) : z3::mod(value, number(powerOfTwo(count))); };
  auto isSet = [&](unsigned bit) { return (mask & powerOfTwo(bit)) != 0; };
  z3::expr sum = number(0);
  for (unsigned start = 0, end = 0; start < type.bits; start = end + 1) {
    for (end = start; end < type.bits && isSet(end);)
      ++end;
    if (end > start)
      sum = sum + (end == type.bits ? value : lowBits(end)) - lowBits(start);
  }
  return sum;
}

/// Splits on the exponent when the operand is a power of two, so that shifts stay linear.
z3::expr Translator::byExponent(const Expr &power, llvm::function_ref<z3::expr(const z3::expr &)> apply) {
  if (power.op() != Op::PowerOfTwo)
    return apply(translate(power));
  z3::expr exponent = translate(power.operand(0));
  z3::expr result = apply(number(1));
  for (int value = 1; value <= 64; ++value)
    result = z3::ite(exponent == value, apply(number(powerOfTwo(value))), result);
  return result;
}

} // namespace unheap::smt
