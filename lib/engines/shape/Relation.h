#pragma once

#include "Ranges.h"
#include "Sums.h"
#include "Tactics.h"
#include "unheap/kernel/separation/Path.h"

#include <random>

namespace unheap::shape {

/// An unknown relation over integers. It starts as false, and grows just enough for each path that comes to it.
class Relation {
public:
  Relation(Space space, const Tactics &tactics) : space_(std::move(space)), tactics_(&tactics) {}

  const Space &space() const { return space_; }
  const ir::Expr &formula() const { return formula_; }

  /// Makes it hold of the terms wherever the premise does. Returns whether it has changed.
  bool admit(separation::Path &path, const ir::Expr &premise, const std::vector<ir::Expr> &terms, std::mt19937 &random);
  /// Hears which of a state's integers are redundant, if those are its context. Returns whether it has changed.
  bool follow(const Relation &state);

private:
  bool include(const Point &point);
  Point partOf(const Point &point) const;
  void chooseCandidates(const separation::Facts &facts, const std::vector<ir::Expr> &terms);
  void describe();

  Space space_;
  const Tactics *tactics_;
  std::optional<Hull> whole_;
  std::map<Point, Hull> parts_;
  bool hasTooManyParts_ = false;
  std::optional<Ranges> ranges_;
  std::optional<Sums> sums_;
  std::vector<ir::Expr> candidates_;
  ir::Expr formula_ = ir::boolean(false);
};

} // namespace unheap::shape
