#pragma once

#include "unheap/support/Integer.h"

#include <cstdint>
#include <vector>

namespace unheap::shape {

using Point = std::vector<Integer>;

/// The smallest affine space through some points. It computes modulo a prime, where nothing overflows.
class AffineHull {
public:
  /// `factor * x[dimension] == constant + sum of factors[n] * x[n]`, over earlier dimensions only.
  struct Equation {
    std::size_t dimension;
    Integer factor, constant;
    std::vector<Integer> factors;
  };

  explicit AffineHull(Point first) : origin_(std::move(first)) {}

  /// Returns whether the space has grown.
  bool include(const Point &point);
  /// Those with small factors. The others are accidents, and would stall the solver.
  std::vector<Equation> equations() const;

private:
  using Row = std::vector<std::int64_t>;
  Point origin_;
  /// In reduced row echelon form, each with its pivot.
  std::vector<std::pair<std::size_t, Row>> directions_;
};

} // namespace unheap::shape
