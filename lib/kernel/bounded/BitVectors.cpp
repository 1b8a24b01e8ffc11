#include "BitVectors.h"

#include "unheap/support/Error.h"

namespace unheap::bounded {
namespace {

z3::expr resized(const z3::expr &vector, unsigned count, bool isSigned) {
  const unsigned own = vector.get_sort().bv_size();
  if (count <= own)
    return count == own ? vector : vector.extract(count - 1, 0);
  return isSigned ? z3::sext(vector, count - own) : z3::zext(vector, count - own);
}

std::uint64_t keyOf(Term term, unsigned count) { return (std::uint64_t{term.id()} << 32U) | count; }

z3::sort floatSort(z3::context &context, ir::FloatFormat format) {
  const auto [exponentBits, fractionBits] = layoutOf(format);
  return context.fpa_sort(exponentBits, format == ir::FloatFormat::Extended ? fractionBits : fractionBits + 1);
}

} // namespace

z3::expr BitVectors::checked(Z3_ast ast) {
  context_.check_error();
  return {context_, ast};
}

std::pair<unsigned, bool> BitVectors::commonType(Term left, Term right) const {
  const bool hasSign = isSigned(left) || isSigned(right);
  auto widthOf = [&](Term term) { return terms_.width(term) + (hasSign && !isSigned(term) ? 1 : 0); };
  return {std::max(widthOf(left), widthOf(right)), hasSign};
}

const z3::expr *BitVectors::find(Term term, unsigned count) const {
  const auto found = built_.find(keyOf(term, count));
  return found != built_.end() ? &found->second : nullptr;
}

z3::expr BitVectors::truth(Term condition) {
  if (condition.isKnown())
    return context_.bool_val(condition != 0);
  if (const z3::expr *known = find(condition, 0))
    return *known;
  return built_.emplace(keyOf(condition, 0), buildTruth(condition)).first->second;
}

z3::expr BitVectors::buildTruth(Term condition) {
  const Node &node = terms_[condition];
  const auto [first, second, third] = node.operands;
  switch (node.op()) {
  case Op::Not:
    return !truth(first);
  case Op::And:
    return truth(first) && truth(second);
  case Op::Equal:
  case Op::AtMost: {
    const auto [count, hasSign] = commonType(first, second);
    const z3::expr left = bits(first, count), right = bits(second, count);
    return node.op() == Op::Equal ? left == right : hasSign ? z3::sle(left, right) : z3::ule(left, right);
  }
  case Op::Ite:
    return z3::ite(truth(first), truth(second), truth(third));
  default:
    return bits(condition, 1) == context_.bv_val(1, 1);
  }
}

z3::expr BitVectors::bits(Term term, unsigned count) {
  if (term.isKnown()) {
    const auto narrow = static_cast<std::int64_t>(term.value());
    return narrow == term.value() ? context_.bv_val(narrow, count)
                                  : context_.bv_val(toString(term.value()).c_str(), count);
  }
  if (const z3::expr *known = find(term, count))
    return *known;
  // Up to a word, one translation serves every user.
  constexpr unsigned word = 65;
  const unsigned width = terms_.width(term), own = width <= word ? width : std::min(count, width);
  return built_
      .emplace(keyOf(term, count), count == own ? build(term, count) : resized(bits(term, own), count, isSigned(term)))
      .first->second;
}

z3::expr BitVectors::build(Term term, unsigned count) {
  const Node &node = terms_[term];
  const auto [first, second, third] = node.operands;
  const unsigned skipped = node.operation.first, own = node.operation.count;
  switch (node.op()) {
  case Op::Symbol:
    symbols_.push_back(term);
    return context_.constant(context_.int_symbol(static_cast<int>(term.id())), context_.bv_sort(count));
  case Op::Add:
    return bits(first, count) + bits(second, count);
  case Op::Sub:
    return bits(first, count) - bits(second, count);
  case Op::Mul:
    return product(node, count);
  case Op::Div:
  case Op::Rem:
  case Op::ShiftRight:
    return quotient(node, count);
  case Op::BitAnd:
    return bits(first, count) & bits(second, count);
  case Op::BitOr:
    return bits(first, count) | bits(second, count);
  case Op::BitXor:
    return bits(first, count) ^ bits(second, count);
  case Op::PowerOfTwo: {
    const unsigned wide = std::max(count, 8U);
    return resized(z3::shl(context_.bv_val(1, wide), shiftCount(term, wide)), count, false);
  }
  case Op::Slice:
  case Op::Signed:
    return resized(bits(first, skipped + own).extract(skipped + own - 1, skipped), count, node.op() == Op::Signed);
  case Op::Concat:
    return resized(z3::concat(bits(first, terms_.width(first)), bits(second, own)), count, false);
  case Op::Ite:
    return z3::ite(truth(first), bits(second, count), bits(third, count));
  case Op::Float:
    return floating(node, count);
  default:
    return z3::ite(truth(term), context_.bv_val(1, count), context_.bv_val(0, count));
  }
}

/// `count` is at least 8.
z3::expr BitVectors::shiftCount(Term power, unsigned count) {
  const Term exponent = terms_[power].operands[0];
  const unsigned wide = std::max(terms_.width(exponent) + 1, 8U);
  return z3::ite(z3::ule(bits(exponent, wide), 64), z3::zext(bits(exponent, 7), count - 7), context_.bv_val(0, count));
}

z3::expr BitVectors::product(const Node &node, unsigned count) {
  for (std::size_t side = 0; side < 2; ++side)
    if (const unsigned wide = std::max(count, 8U); terms_.is(node.operands.at(side), Op::PowerOfTwo))
      return resized(z3::shl(bits(node.operands.at(1 - side), wide), shiftCount(node.operands.at(side), wide)), count,
                     false);
  return bits(node.operands[0], count) * bits(node.operands[1], count);
}

z3::expr BitVectors::quotient(const Node &node, unsigned count) {
  const Term dividend = node.operands[0], divisor = node.operands[1];
  if (node.op() == Op::ShiftRight) {
    const unsigned wide = std::max(terms_.width(dividend), 8U);
    const z3::expr shifted = bits(dividend, wide), by = shiftCount(divisor, wide);
    return resized(isSigned(dividend) ? z3::ashr(shifted, by) : z3::lshr(shifted, by), count, isSigned(dividend));
  }
  const auto [common, hasSign] = commonType(dividend, divisor);
  const unsigned wide = common + (isSigned(divisor) ? 1 : 0); // For the lowest number divided by -1.
  const z3::expr left = bits(dividend, wide), right = bits(divisor, wide), zero = context_.bv_val(0, wide);
  const z3::expr result = node.op() == Op::Div ? (hasSign ? left / right : z3::udiv(left, right))
                                               : (hasSign ? z3::srem(left, right) : z3::urem(left, right));
  return resized(z3::ite(right == zero, zero, result), count, hasSign);
}

// ---- Floating point ----

/// Z3's formats never store the leading bit of the fraction, as x87 does.
z3::expr BitVectors::toFloat(Term term, ir::FloatFormat format) {
  z3::expr pattern = bits(term, layoutOf(format).bits());
  if (format == ir::FloatFormat::Extended)
    pattern = z3::concat(pattern.extract(79, 64), pattern.extract(62, 0));
  return checked(Z3_mk_fpa_to_fp_bv(context_, pattern, floatSort(context_, format)));
}

z3::expr BitVectors::fromFloat(const z3::expr &number, ir::FloatFormat format) {
  z3::expr pattern = checked(Z3_mk_fpa_to_ieee_bv(context_, number));
  if (format == ir::FloatFormat::Extended) {
    const z3::expr leading = z3::ite(pattern.extract(77, 63) == 0, context_.bv_val(0, 1), context_.bv_val(1, 1));
    pattern = z3::concat(z3::concat(pattern.extract(78, 63), leading), pattern.extract(62, 0));
  }
  return z3::ite(checked(Z3_mk_fpa_is_nan(context_, number)), bits(usualNaN(format), layoutOf(format).bits()), pattern);
}

z3::expr BitVectors::floating(const Node &node, unsigned count) {
  using enum ir::Primitive;
  hasFloats_ = true;
  const ir::FloatFormat from = node.operation.operandFormat, to = node.operation.resultFormat;
  const Term first = node.operands[0], second = node.operands[1];
  const z3::expr nearest = checked(Z3_mk_fpa_rne(context_));
  auto result = [&](Z3_ast number) { return resized(fromFloat(checked(number), to), count, false); };
  auto binary = [&](auto make) { return result(make(context_, nearest, toFloat(first, from), toFloat(second, from))); };
  switch (node.operation.primitive) {
  case FloatAdd:
    return binary(Z3_mk_fpa_add);
  case FloatSub:
    return binary(Z3_mk_fpa_sub);
  case FloatMul:
    return binary(Z3_mk_fpa_mul);
  case FloatDiv:
    return binary(Z3_mk_fpa_div);
  case FloatSqrt:
    return result(Z3_mk_fpa_sqrt(context_, nearest, toFloat(first, from)));
  case FloatRound: {
    constexpr std::array modes{Z3_mk_fpa_rne, Z3_mk_fpa_rtn, Z3_mk_fpa_rtp, Z3_mk_fpa_rtz, Z3_mk_fpa_rna};
    const z3::expr mode = checked(modes.at(static_cast<std::size_t>(second.value()))(context_));
    return result(Z3_mk_fpa_round_to_integral(context_, mode, toFloat(first, from)));
  }
  case FloatConvert:
    return result(Z3_mk_fpa_to_fp_float(context_, nearest, toFloat(first, from), floatSort(context_, to)));
  case FloatFromInteger:
    return result(Z3_mk_fpa_to_fp_signed(context_, nearest, bits(first, std::max(terms_.width(first) + 1, 8U)),
                                         floatSort(context_, to)));
  case FloatToInteger: {
    const unsigned magnitudeBits = layoutOf(from).bits() - 1;
    const Integer tooLarge = ir::computeFloat(FloatFromInteger, from, from, {powerOfTwo(64)});
    const z3::expr whole =
        checked(Z3_mk_fpa_to_sbv(context_, checked(Z3_mk_fpa_rtz(context_)), toFloat(first, from), 66));
    return resized(z3::ite(z3::ult(bits(first, magnitudeBits), bits(tooLarge, magnitudeBits)), whole, bits(0, 66)),
                   count, true);
  }
  default:
    internalError("the solver does not know this primitive");
  }
}

} // namespace unheap::bounded
