#pragma once

#include "unheap/kernel/vc/Logic.h"

namespace unheap::vc {

/// A change to one field, on the paths where `guard` holds. Without an index, it sets all of an object's elements.
struct Update {
  ir::Expr guard;
  FieldRef field;
  ir::Expr address;
  std::optional<ir::Expr> index;
  /// Nothing for fresh, uninitialised elements. They are then the function `unknownElements` of the index.
  std::optional<ir::Expr> value;
  std::uint32_t unknownElements = 0;
};

/// A point within a step, with the state there in terms of the state at the step's start.
struct Moment {
  ir::Expr reached;
  Table<ir::VarId, ir::Expr> values;
  std::size_t updates = 0; ///< How many of the step's updates come before it.
};

struct Edge {
  std::size_t loop;
  Moment arrival;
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

/// All paths from the program's start, or from one loop head, up to the next loop heads.
struct Step {
  std::optional<std::size_t> source;
  std::vector<Edge> edges;
  std::vector<Obligation> obligations;
  std::vector<TrackingPoint> trackingPoints;
  std::vector<Update> updates;
  /// Where the step reads and writes.
  std::vector<ir::Place> places;
  /// That the values it starts from, reads and draws lie in their types.
  std::vector<ir::Expr> ranges;

  /// What a formula about the state at `moment` says about the state at the start.
  ir::Expr at(const Logic &logic, const Moment &moment, const ir::Expr &formula) const;
  /// The value of a field after the first `count` updates. The address and index are already in terms of the start.
  ir::Expr fieldAfter(const Logic &logic, std::size_t count, FieldRef field, const ir::Expr &address,
                      const std::optional<ir::Expr> &index = std::nullopt) const;
};

} // namespace unheap::vc
