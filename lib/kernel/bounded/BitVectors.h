#pragma once

#include "Terms.h"

#include <unordered_map>
#include <z3++.h>

namespace unheap::bounded {

/// Turns terms into Z3's bit-vectors. Each gets as many bits as its range needs, or as its user looks at, so nothing
/// wraps around that should not.
class BitVectors {
public:
  BitVectors(const Terms &terms, z3::context &context) : terms_(terms), context_(context) {}

  z3::expr truth(Term condition);
  /// The lowest bits of a term, in two's complement.
  z3::expr bits(Term term, unsigned count);

  /// The result of an earlier `bits`, or null.
  const z3::expr *find(Term term, unsigned count) const;

  /// Those that the translations so far mention, in order.
  const std::vector<Term> &symbols() const { return symbols_; }
  bool hasFloats() const { return hasFloats_; }

private:
  bool isSigned(Term term) const { return terms_.range(term).low < 0; }
  /// Enough bits for both terms, and whether they are then signed.
  std::pair<unsigned, bool> commonType(Term left, Term right) const;
  z3::expr buildTruth(Term condition);
  z3::expr build(Term term, unsigned count);
  z3::expr shiftCount(Term power, unsigned count);
  z3::expr product(const Node &node, unsigned count);
  z3::expr quotient(const Node &node, unsigned count);
  z3::expr floating(const Node &node, unsigned count);
  z3::expr toFloat(Term term, ir::FloatFormat format);
  z3::expr fromFloat(const z3::expr &number, ir::FloatFormat format);
  z3::expr checked(Z3_ast ast);

  const Terms &terms_;
  z3::context &context_;
  std::unordered_map<std::uint64_t, z3::expr> built_; ///< By node and number of bits, which is 0 for the truth.
  std::vector<Term> symbols_;
  bool hasFloats_ = false;
};

} // namespace unheap::bounded
