#pragma once

#include "Domain.h"
#include "PagedTable.h"
#include "Term.h"
#include "unheap/kernel/interp/Inputs.h"
#include "unheap/kernel/smt/Solver.h"

namespace unheap::search {

/// One solver for all paths. It keeps the constraints that a path shares with the one before.
class PathSolver {
public:
  PathSolver();
  smt::Result check(const std::vector<ir::Expr> &constraints);
  Integer valueOf(const ir::Expr &symbol) { return solver_.valueOf(symbol); }
  /// In steps of the symbolic executor, roughly.
  std::uint64_t work() const { return work_; }

private:
  smt::Solver solver_;
  std::vector<ir::Expr> asserted_;
  std::uint64_t work_ = 0;
};

/// What a path requires of its symbols, always with a model. A symbol that is compared only with constants is described
/// exactly by its domain, and the solver never hears of it.
class PathCondition {
public:
  /// A value that the interpreter would draw at this point, or without an origin one that it would compute.
  Term draw(std::optional<ir::Origin> origin, ir::Type type);
  /// `term`, or a new symbol for it when it has grown large. `type` is that of the variable that takes it.
  Term abbreviate(const Term &term, ir::Type type);

  /// Whether the condition holds, if that shows without the solver.
  std::optional<bool> quickTruth(const ir::Expr &condition) const;
  std::optional<ir::Interval> rangeOf(const ir::Expr &expr) const;
  Term wrap(ir::Type type, const Term &term) const;
  Integer modelValue(const ir::Expr &expr) const;

  /// Adds a condition. After any answer but `Satisfiable`, only the inputs from before the call are of any use.
  smt::Result assume(const ir::Expr &condition, PathSolver &solver);
  /// The model, as what to run.
  interp::Inputs inputs() const;
  std::size_t size() const { return symbols_.size() + constraints_.size(); }

private:
  struct Symbol {
    ir::Expr variable;
    Domain domain;
    Integer model = 0;
    std::optional<ir::Origin> origin; ///< None for an abbreviation.
    bool isInConstraints = false;
  };

  std::optional<Linear> linearOf(const ir::Expr &expr) const;
  std::optional<Restriction> restrictionOf(const ir::Expr &condition, bool holds) const;
  std::optional<bool> truthOfComparison(const ir::Expr &comparison) const;
  /// False when a domain becomes empty.
  bool add(const ir::Expr &condition, bool holds);
  void addConstraint(const ir::Expr &constraint);

  PagedTable<ir::VarId, Symbol> symbols_;
  std::vector<ir::Expr> constraints_;
};

} // namespace unheap::search
