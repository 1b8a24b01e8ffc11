#pragma once

#include "Blocks.h"

namespace unheap::bounded {

/// Turns terms into expressions over integers, on which a solver does far better at sums and comparisons than on bits.
class Integers {
public:
  explicit Integers(const Terms &terms) : terms_(terms) {}

  ir::Expr truth(Term condition) { return toCondition(translate(condition)); }
  /// What has yet to be said of the symbols that the translations mention: their ranges, and the facts about addresses.
  ir::Expr takeFacts(Blocks &blocks);
  /// The variable for a symbol, if a translation mentions it.
  std::optional<ir::Expr> find(Term symbol) const;
  /// Whether the translations are in linear arithmetic, where the solver's limits can be relied on.
  bool areLinear() const { return areLinear_ && !hasFailed_; }
  /// Whether a translation has met floating point, and so is wrong.
  bool hasFailed() const { return hasFailed_; }

private:
  ir::Expr translate(Term term);
  ir::Expr number(Term term);
  ir::Expr build(Term term);
  ir::Expr byCases(Term term, llvm::function_ref<ir::Expr(const ir::Expr &)> use);

  const Terms &terms_;
  llvm::DenseMap<std::uint32_t, ir::Expr> built_;
  std::vector<Term> symbols_;
  std::size_t symbolsWithFacts_ = 0;
  std::vector<BlockId> placed_;
  bool areLinear_ = true;
  bool hasFailed_ = false;
};

} // namespace unheap::bounded
