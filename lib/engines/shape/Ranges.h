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
  /// A sum of dimensions of the context, less one, plus a constant.
  struct End {
    std::vector<std::size_t> added;
    Integer shift = 0;
    std::optional<std::size_t> taken;

    bool isSimple() const { return added.size() == 1 && !taken; }
    Integer valueAt(const Point &point) const;
    ir::Expr termIn(const Space &space) const;
  };
  struct Range {
    std::optional<End> from, below;
    bool boundsValues = false;
    std::optional<std::vector<ir::Interval>> values; ///< Nothing while no element lies in it.
    std::vector<ir::Interval> gaps;                  ///< For each pair, the sign of the value less the context.
  };

  void addRings(const Space &space, const std::vector<std::size_t> &ends);
  void addGaps(const std::vector<std::size_t> &ends);
  static bool isNeedless(const Range &range, const Space &space, const Hull &hull);

  std::vector<Range> ranges_;
  /// The integers of the element and of the context that have one unit.
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;
};

} // namespace unheap::shape
