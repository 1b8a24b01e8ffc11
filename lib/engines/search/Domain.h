#pragma once

#include "unheap/ir/Interval.h"

namespace unheap::search {

/// `scale * symbol + offset`; a constant has scale 0.
struct Linear {
  ir::VarId symbol{};
  Integer scale = 0;
  Integer offset = 0;
};

/// A comparison of one symbol with constants.
struct Restriction {
  enum class Relation { Zero, NotZero, NotPositive };
  Linear value; ///< Its scale is not 0.
  Relation relation;
};

/// An interval with holes.
class Domain {
public:
  explicit Domain(ir::Interval bounds) : bounds_(bounds) {}

  ir::Interval bounds() const { return bounds_; }
  bool isEmpty() const { return bounds_.isEmpty(); }
  bool contains(Integer value) const { return bounds_.contains(value) && !isHole(value); }
  void restrict(const Restriction &restriction);
  /// A member near 0.
  Integer sample() const;
  ir::Expr membership(const ir::Expr &symbol) const;

private:
  bool isHole(Integer value) const;
  void intersect(Integer low, Integer high);

  ir::Interval bounds_;
  std::vector<Integer> holes_; ///< Ascending, and strictly inside the bounds.
};

} // namespace unheap::search
