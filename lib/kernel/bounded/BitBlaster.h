#pragma once

#include "Circuit.h"

#include <unordered_map>
#include <z3++.h>

namespace unheap::bounded {

/// Turns Z3's bit-vector terms into gates. Z3 can do that too, but takes longer over it than the solving does.
class BitBlaster {
public:
  using Word = std::vector<Literal>; ///< The lowest bit comes first. A condition has one.

  explicit BitBlaster(Circuit &circuit) : circuit_(circuit) {}

  /// The expression must outlive this.
  const Word &blast(const z3::expr &expr);

private:
  Word build(const z3::expr &expr);
  Word numeral(const z3::expr &expr) const;
  Word choose(Literal condition, const Word &whenTrue, const Word &whenFalse);
  /// Leaves the carry out of the top bit in `carry`.
  Word sum(const Word &left, const Word &right, Literal &carry);
  Word negatedIf(Literal condition, const Word &word);
  Word product(Word left, Word right);
  /// The quotient and the remainder of unsigned numbers, for a divisor that is not 0.
  std::pair<Word, Word> divide(const Word &dividend, const Word &divisor);
  Word shifted(Word word, const Word &count, bool isLeft, Literal fill);
  Literal areEqual(const Word &left, const Word &right);
  Literal isAtMost(Word left, Word right, bool isSigned);

  Circuit &circuit_;
  std::unordered_map<unsigned, Word> words_;
};

} // namespace unheap::bounded
