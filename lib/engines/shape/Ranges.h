#pragma once

#include "Hull.h"
#include "Tactics.h"

namespace unheap::shape {

/// What holds of an array's elements in each range of indices that the context marks out: that there are none, or
/// bounds on their integers.
class Ranges {
public:
  Ranges(const Space &space, const Tactics &tactics);

  bool include(const Space &space, const Point &point);
  /// Leaves out what the hull of the same points says already.
  std::vector<ir::Expr> conjuncts(const Space &space, const Hull &hull) const;

private:
  /// A dimension plus a constant.
  struct End {
    std::size_t dimension;
    Integer shift = 0;
  };
  struct Range {
    std::optional<End> from, below;
    bool boundsValues = false;
    std::optional<std::vector<ir::Interval>> values; ///< Nothing while no element lies in it.
    std::vector<ir::Interval> gaps;                  ///< For each pair, the value less the context.
  };
  /// The integers of the element and of the context that have one unit.
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;
  std::vector<Range> ranges_;
};

} // namespace unheap::shape
