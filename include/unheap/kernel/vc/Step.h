#pragma once

#include "unheap/kernel/vc/Logic.h"

namespace unheap::vc {

/// A point within a step, with the state there in terms of the state at the step's start.
struct Moment {
  ir::Expr reached;
  Table<ir::VarId, ir::Expr> values;
  std::size_t updates = 0; ///< How many of the step's updates come before it.
};

/// A moment at which the clauses of a cut point apply.
struct Visit {
  std::size_t cut;
  Moment moment;
};

/// Something that must never be true.
struct Obligation {
  ir::Expr failure;
  std::string description;
  ir::Location location;
};

struct TrackingPoint {
  const ir::Stmt *statement; ///< An `AssertTracked`.
  Moment moment;
};

/// All paths from the program's start, or from one cut point, up to the next ones.
struct Step {
  step::Heap heap;
  std::optional<std::size_t> source;
  /// Where clauses may be assumed: at the source, and then at each return from a procedure.
  std::vector<Visit> premises;
  /// Where clauses must be shown: at the next loops, at each call of a procedure, and at the exit.
  std::vector<Visit> edges;
  std::vector<Obligation> obligations;
  std::vector<TrackingPoint> trackingPoints;
  /// Where the step reads and writes.
  std::vector<ir::Place> places;
  /// That the values it starts from, reads and draws lie in their types.
  std::vector<ir::Expr> ranges;

  /// What a formula about the state at `moment` says about the state at the start.
  ir::Expr at(const Logic &logic, const Moment &moment, const ir::Expr &formula) const;
};

} // namespace unheap::vc
