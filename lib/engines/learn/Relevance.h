#pragma once

#include "Valuation.h"
#include "unheap/kernel/smt/Solver.h"

#include <set>
#include <unordered_map>
#include <unordered_set>

namespace unheap::learn {

/// The cells of the heap that make a formula true in the solver's model. The solver could change any other cell and
/// keep the formula true, so a clause about one rarely helps.
class Relevance {
public:
  Relevance(smt::Solver &solver, const vc::Logic &logic, const ir::Expr &formula);

  /// Whether the term reads no field, or its outermost field is a cell that matters.
  bool matters(const ir::Expr &term, const Point &point) const;

private:
  using Cell = std::tuple<std::uint32_t, Integer, Integer>;

  Integer valueOf(const ir::Expr &expr);
  Integer compute(const ir::Expr &expr);
  Cell cellOf(const ir::Expr &application);
  void justify(const ir::Expr &expr);

  smt::Solver &solver_;
  const vc::Logic &logic_;
  std::unordered_map<const void *, Integer> values_;
  std::unordered_set<const void *> justified_;
  std::map<Cell, Integer> contents_;
  std::set<Cell> cells_;
};

} // namespace unheap::learn
