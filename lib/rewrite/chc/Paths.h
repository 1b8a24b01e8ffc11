#pragma once

#include "Arithmetic.h"

namespace unheap::chc {

/// All the paths from the start of one block to one point in it, as a symbolic state.
struct Paths {
  /// The control relation that starts the block; nothing at the start of the program.
  std::optional<Atom> start;
  std::vector<ir::Expr> conditions;
  /// Of the live variables, and no others.
  Values values;
  /// The predicates assumed on the way, by the order in which they were met.
  std::map<std::size_t, Atom> premises;
  /// The most clauses that one of the paths has given rise to, and the most statements that it has run.
  unsigned clauses = 0;
  unsigned steps = 0;

  bool sharesBlockWith(const Paths &other) const;

  /// The condition, or a constant where the paths have already decided it.
  ir::Expr decide(const ir::Expr &condition) const;
  /// Keeps the paths on which the condition holds. Returns false when there is plainly none.
  bool restrict(const ir::Expr &condition);

  /// Adds other paths of the same block, which parted from these at a branch.
  void merge(Paths other, const ir::Program &program, Terms &terms);

  /// The clause whose body says that one of the paths is taken, still without its facts.
  Clause body() const;
};

} // namespace unheap::chc
