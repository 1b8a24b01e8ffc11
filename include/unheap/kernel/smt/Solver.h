#pragma once

#include "unheap/ir/Expr.h"

namespace unheap::smt {

enum class Result { Satisfiable, Unsatisfiable, Unknown };

/// An incremental SMT solver for expressions without pointers. A variable is known by its identifier and sort, and
/// ranges over the whole sort: the range of a machine type must be stated. Z3 starts only when it is first needed.
class Solver {
public:
  Solver();
  ~Solver();
  Solver(Solver &&) noexcept;
  Solver &operator=(Solver &&) noexcept;

  /// An empty solver in the same Z3 context, which is far cheaper than a new one.
  Solver sibling() const;

  void add(const ir::Expr &formula);
  void push();
  void pop();

  /// Whether the formulas added, together with `assumptions`, can all hold.
  Result check(const std::vector<ir::Expr> &assumptions = {});

  /// After `Satisfiable`: the value of an integer, or 0 or 1 for a condition.
  Integer valueOf(const ir::Expr &expr);
  /// After `Unsatisfiable`: the positions of assumptions that suffice for it.
  std::vector<std::size_t> unsatisfiableCore();

  /// Makes each later `check` give up after this much of Z3's work, which counts the same on every machine. About a
  /// million units are a second. 0 means no limit.
  void limitWork(unsigned units);

private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

/// A whole SMT-LIB query that asks whether the formulas can hold together, as the `Solver` would.
std::string toSmtLib(const std::vector<ir::Expr> &formulas);

std::string z3Version();

} // namespace unheap::smt
