#pragma once

#include "Hull.h"

namespace unheap::shape {

/// What holds between the places and lengths in a buffer, and is beyond a hull. It starts with every such fact about
/// its dimensions, and drops each that a point breaks.
class Sums {
public:
  explicit Sums(const Space &space);

  bool include(const Point &point);
  /// Leaves out what the hull of the same points says already.
  std::vector<ir::Expr> conjuncts(const Space &space, const Hull &hull) const;

private:
  /// `start + count <= limit + slack`
  struct Extent {
    std::size_t start, count, limit;
    Integer slack = -1;
  };
  /// `count <= first + second`, for the sizes of two parts of a list. A count that may wrap is no more than that.
  struct Cover {
    std::size_t first, second, count;
  };
  /// `end` is `start + count`, or that less the length of the ring, which is a dimension or a constant.
  struct Ring {
    std::size_t start, count, end;
    std::optional<std::size_t> length;
    Integer fixedLength = 0;
    bool hasWrapped = false;
  };
  /// `index < count`, unless the count is 0.
  struct Cursor {
    std::size_t index, count;
  };

  /// `count == 0` if a node has nothing in the slot of that size.
  struct Vacancy {
    std::size_t size, count;
  };

  void addTriple(const Space &space, std::size_t start, std::size_t count, std::size_t end);
  static bool isNeedless(const Extent &extent, const Space &space, const Hull &hull);
  static bool isNeedless(const Ring &ring, const Hull &hull);

  std::vector<Extent> extents_;
  std::vector<Cover> covers_;
  std::vector<Ring> rings_;
  std::vector<Cursor> cursors_;
  std::vector<Vacancy> vacancies_;
};

} // namespace unheap::shape
