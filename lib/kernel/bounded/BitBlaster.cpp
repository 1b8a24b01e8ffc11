#include "BitBlaster.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/APInt.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

namespace unheap::bounded {
namespace {

using Word = BitBlaster::Word;

Word inverted(Word word) {
  for (Literal &bit : word)
    bit = -bit;
  return word;
}

Word extended(Word word, std::size_t width, Literal fill) {
  word.resize(width, fill);
  return word;
}

} // namespace

const Word &BitBlaster::blast(const z3::expr &expr) {
  if (const auto found = words_.find(expr.id()); found != words_.end())
    return found->second;
  Word word = build(expr);
  return words_[expr.id()] = std::move(word);
}

Word BitBlaster::numeral(const z3::expr &expr) const {
  const llvm::APInt value(expr.get_sort().bv_size(), Z3_get_numeral_string(expr.ctx(), expr), 10);
  Word word(value.getBitWidth());
  for (auto [index, bit] : llvm::enumerate(word))
    bit = value[index] ? Circuit::yes : Circuit::no;
  return word;
}

Word BitBlaster::choose(Literal condition, const Word &whenTrue, const Word &whenFalse) {
  Word word(whenTrue.size());
  for (auto [bit, first, second] : llvm::zip(word, whenTrue, whenFalse))
    bit = circuit_.choose(condition, first, second);
  return word;
}

Word BitBlaster::sum(const Word &left, const Word &right, Literal &carry) {
  Word word(left.size());
  for (auto [bit, first, second] : llvm::zip(word, left, right)) {
    bit = circuit_.differ(circuit_.differ(first, second), carry);
    carry = circuit_.majority(first, second, carry);
  }
  return word;
}

Word BitBlaster::negatedIf(Literal condition, const Word &word) {
  return sum(choose(condition, inverted(word), word), Word(word.size(), Circuit::no), condition);
}

Word BitBlaster::product(Word left, Word right) {
  // There is a row for each bit of `right` that is not 0. The order is fixed, so that a * b and b * a are one circuit.
  auto zerosOf = [](const Word &word) { return std::ranges::count(word, Circuit::no); };
  if (std::pair(zerosOf(left), left) > std::pair(zerosOf(right), right))
    std::swap(left, right);
  Word total(left.size(), Circuit::no);
  for (auto [shift, factor] : llvm::enumerate(right)) {
    if (factor == Circuit::no)
      continue;
    Word row(left.size(), Circuit::no);
    for (std::size_t index = shift; index < row.size(); ++index)
      row[index] = circuit_.both(left[index - shift], factor);
    Literal carry = Circuit::no;
    total = sum(total, row, carry);
  }
  return total;
}

std::pair<Word, Word> BitBlaster::divide(const Word &dividend, const Word &divisor) {
  // A remainder is below the divisor, so it needs no more bits than that has.
  std::size_t width = divisor.size();
  while (width > 1 && divisor[width - 1] == Circuit::no)
    --width;
  const Word negative = inverted(extended(extended(divisor, width, Circuit::no), width + 1, Circuit::no));
  Word quotient(dividend.size()), rest(width, Circuit::no);
  for (std::size_t index = dividend.size(); index-- > 0;) {
    rest.insert(rest.begin(), dividend[index]);
    quotient[index] = Circuit::yes;
    const Word reduced = sum(rest, negative, quotient[index]);
    rest = choose(quotient[index], reduced, rest);
    rest.pop_back();
  }
  return {quotient, extended(rest, dividend.size(), Circuit::no)};
}

Word BitBlaster::shifted(Word word, const Word &count, bool isLeft, Literal fill) {
  if (isLeft)
    std::ranges::reverse(word);
  for (auto [stage, bit] : llvm::enumerate(count)) {
    const std::size_t by = stage < 16 ? std::min(std::size_t{1} << stage, word.size()) : word.size();
    word = choose(bit, extended({word.begin() + static_cast<std::ptrdiff_t>(by), word.end()}, word.size(), fill), word);
  }
  if (isLeft)
    std::ranges::reverse(word);
  return word;
}

Literal BitBlaster::areEqual(const Word &left, const Word &right) {
  Literal equal = Circuit::yes;
  for (auto [first, second] : llvm::reverse(llvm::zip(left, right)))
    equal = circuit_.both(equal, -circuit_.differ(first, second));
  return equal;
}

Literal BitBlaster::isAtMost(Word left, Word right, bool isSigned) {
  if (isSigned)
    std::swap(left.back(), right.back());
  Literal holds = Circuit::yes;
  for (auto [first, second] : llvm::zip(left, right))
    holds = circuit_.majority(-first, second, holds);
  return holds;
}

Word BitBlaster::build(const z3::expr &expr) {
  const Z3_decl_kind kind = expr.decl().decl_kind();
  const std::size_t width = expr.is_bool() ? 1 : expr.get_sort().bv_size();
  const Word none;
  const Word &first = expr.num_args() > 0 ? blast(expr.arg(0)) : none;
  const Word &second = expr.num_args() > 1 ? blast(expr.arg(1)) : none;
  if (expr.num_args() > 2 && kind != Z3_OP_ITE)
    internalError("an operation on bits has too many operands");
  Word word(width);
  switch (kind) {
  case Z3_OP_TRUE:
  case Z3_OP_FALSE:
    return {kind == Z3_OP_TRUE ? Circuit::yes : Circuit::no};
  case Z3_OP_BNUM:
    return numeral(expr);
  case Z3_OP_UNINTERPRETED:
    std::ranges::generate(word, [&] { return circuit_.input(); });
    return word;
  case Z3_OP_NOT:
    return inverted(first);
  case Z3_OP_AND:
  case Z3_OP_BAND:
  case Z3_OP_BOR:
  case Z3_OP_BXOR:
    for (auto [bit, left, right] : llvm::zip(word, first, second))
      bit = kind == Z3_OP_BXOR  ? circuit_.differ(left, right)
            : kind == Z3_OP_BOR ? circuit_.either(left, right)
                                : circuit_.both(left, right);
    return word;
  case Z3_OP_ITE:
    return choose(first.front(), second, blast(expr.arg(2)));
  case Z3_OP_EQ:
    return {areEqual(first, second)};
  case Z3_OP_ULEQ:
  case Z3_OP_SLEQ:
    return {isAtMost(first, second, kind == Z3_OP_SLEQ)};
  case Z3_OP_BADD:
  case Z3_OP_BSUB: {
    Literal carry = kind == Z3_OP_BSUB ? Circuit::yes : Circuit::no;
    return sum(first, kind == Z3_OP_BSUB ? inverted(second) : second, carry);
  }
  case Z3_OP_BMUL:
    return product(first, second);
  case Z3_OP_BUDIV:
  case Z3_OP_BUREM:
    return kind == Z3_OP_BUDIV ? divide(first, second).first : divide(first, second).second;
  case Z3_OP_BSDIV:
  case Z3_OP_BSREM: {
    const auto [quotient, rest] = divide(negatedIf(first.back(), first), negatedIf(second.back(), second));
    return kind == Z3_OP_BSDIV ? negatedIf(circuit_.differ(first.back(), second.back()), quotient)
                               : negatedIf(first.back(), rest);
  }
  case Z3_OP_BSHL:
  case Z3_OP_BLSHR:
  case Z3_OP_BASHR:
    return shifted(first, second, kind == Z3_OP_BSHL, kind == Z3_OP_BASHR ? first.back() : Circuit::no);
  case Z3_OP_CONCAT:
    std::ranges::copy(first, std::ranges::copy(second, word.begin()).out);
    return word;
  case Z3_OP_EXTRACT:
    return {first.begin() + expr.lo(), first.begin() + expr.hi() + 1};
  case Z3_OP_ZERO_EXT:
  case Z3_OP_SIGN_EXT:
    return extended(first, width, kind == Z3_OP_SIGN_EXT ? first.back() : Circuit::no);
  default:
    internalError("an operation on bits has no circuit");
  }
}

} // namespace unheap::bounded
