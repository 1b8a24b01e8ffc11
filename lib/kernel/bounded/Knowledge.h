#pragma once

#include "Terms.h"

#include <memory>

namespace unheap::bounded {

/// Ranges that terms keep to on the runs that reach some point. They decide most branches and checks without a solver.
class Knowledge {
public:
  explicit Knowledge(const Terms &terms) : terms_(&terms) {}

  Interval range(Term term) const { return ranges_ ? rangeAt(term, lookAhead) : terms_->range(term); }
  /// A term with the same value on these runs: a constant, or what is left once known choices are made.
  Term simplified(Term term) const { return term.isKnown() || !ranges_ ? term : simplifiedNode(term); }

  /// False if that leaves no run.
  bool narrow(Term term, Interval range) { return narrowAt(term, range, mostNarrowingDepth); }
  /// Keeps what also holds on the other's runs.
  void join(const Knowledge &other);

private:
  static constexpr unsigned lookAhead = 3;
  static constexpr unsigned mostNarrowingDepth = 12;
  using Ranges = llvm::DenseMap<std::uint32_t, Interval>;

  Interval rangeAt(Term term, unsigned depth) const;
  Term simplifiedNode(Term term) const;
  bool narrowAt(Term term, Interval range, unsigned depth);
  bool narrowOperands(const Node &node, Interval range, unsigned depth);

  const Terms *terms_;
  std::shared_ptr<Ranges> ranges_; ///< Shared among copies until one learns more.
};

} // namespace unheap::bounded
