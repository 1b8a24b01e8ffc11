#include "Sums.h"

namespace unheap::shape {
namespace {

/// There are facts for every three of them.
constexpr std::size_t mostSummands = 22;

std::vector<std::size_t> summandsOf(const Space &space) {
  std::vector<std::size_t> summands;
  for (std::size_t step = 0; step < space.size() && summands.size() < mostSummands; ++step) {
    std::size_t dimension = (space.firstOwn + step) % space.size();
    const Quantity &quantity = space.quantities[dimension];
    if (space.origins[dimension] == dimension && !quantity.isUnrelated() && quantity != Quantity::Index)
      summands.push_back(dimension);
  }
  return summands;
}

bool varies(const Hull &hull, std::size_t dimension) {
  return !hull.rangeOf(dimension).isSingleton() && !hull.repeatsEarlier(dimension);
}

/// The same, but an earlier integer cannot speak for one that goes with more units than it does.
bool variesAsSummand(const Space &space, const Hull &hull, std::size_t dimension) {
  auto speaksForIt = [&](std::size_t other) {
    return hull.difference(dimension, other) == 0 && hull.difference(other, dimension) == 0 &&
           (space.quantities[dimension].unit != 0 || space.quantities[other].unit == 0);
  };
  return !hull.rangeOf(dimension).isSingleton() && llvm::none_of(llvm::seq(dimension), speaksForIt);
}

} // namespace

Sums::Sums(const Space &space) {
  std::vector<std::size_t> summands = summandsOf(space);
  auto goTogether = [&](std::size_t one, std::size_t other) {
    return one != other && space.areComparable(one, other) && space.quantities[one].goesWith(space.quantities[other]);
  };
  for (std::size_t start : summands) {
    for (std::size_t count : summands) {
      if (!goTogether(start, count))
        continue;
      if (std::max(start, count) >= space.firstOwn)
        cursors_.push_back({start, count});
      if (std::min(start, count) >= space.firstOwn && space.quantities[start] == Quantity::Size &&
          space.quantities[count] == Quantity::Number)
        vacancies_.push_back({start, count});
      for (std::size_t end : summands)
        if (start < count && std::max(count, end) >= space.firstOwn && goTogether(start, end) && goTogether(count, end))
          addTriple(space, start, count, end);
    }
  }
}

void Sums::addTriple(const Space &space, std::size_t start, std::size_t count, std::size_t end) {
  extents_.push_back({start, count, end});
  if ((space.quantities[start] == Quantity::Size || space.quantities[count] == Quantity::Size) &&
      space.quantities[end] == Quantity::Number)
    covers_.push_back({start, count, end});
  if (llvm::any_of(std::array{start, count, end},
                   [&](std::size_t one) { return space.quantities[one] != Quantity::Number; }))
    return;
  if (space.quantities[end].modulus > 0)
    rings_.push_back({start, count, end, std::nullopt, *space.quantities[end].modulus});
  for (std::size_t length = 0; length < space.size(); ++length)
    if (space.quantities[length] == Quantity::Offset)
      rings_.push_back({start, count, end, length});
}

bool Sums::include(const Point &point) {
  bool hasGrown = false;
  for (Extent &extent : extents_) {
    Integer excess = point[extent.start] + point[extent.count] - point[extent.limit];
    hasGrown |= std::exchange(extent.slack, std::max(extent.slack, excess)) < excess;
  }
  std::erase_if(extents_, [](const Extent &extent) { return extent.slack > 0; });
  hasGrown |= std::erase_if(covers_, [&](const Cover &cover) {
                return point[cover.count] > point[cover.first] + point[cover.second];
              }) > 0;
  for (Ring &ring : rings_)
    ring.hasWrapped |= point[ring.start] + point[ring.count] != point[ring.end];
  hasGrown |= std::erase_if(rings_, [&](const Ring &ring) {
                Integer excess = point[ring.start] + point[ring.count] - point[ring.end];
                return excess != 0 && excess != (ring.length ? point[*ring.length] : ring.fixedLength);
              }) > 0;
  hasGrown |= std::erase_if(cursors_, [&](const Cursor &cursor) {
                return point[cursor.index] >= point[cursor.count] && point[cursor.count] != 0;
              }) > 0;
  hasGrown |= std::erase_if(vacancies_, [&](const Vacancy &vacancy) {
                return point[vacancy.size] == 0 && point[vacancy.count] != 0;
              }) > 0;
  return hasGrown;
}

bool Sums::isNeedless(const Extent &extent, const Space &space, const Hull &hull) {
  auto [start, count, limit, slack] = extent;
  ir::Interval first = hull.rangeOf(start), second = hull.rangeOf(count);
  // A constant of 0 or 1 makes a difference, which the hull has.
  bool isSum = first.isSingleton()    ? first.low > 1 && varies(hull, count)
               : second.isSingleton() ? second.low > 1 && varies(hull, start)
                                      : variesAsSummand(space, hull, start) && variesAsSummand(space, hull, count);
  // Small counts fit under any constant for a while, so only the length of an array is worth trying as one.
  bool isLength = hull.rangeOf(limit).isSingleton() && space.quantities[limit] == Quantity::Offset;
  return !isSum || !(varies(hull, limit) || isLength) || first.low < 0 || second.low < 0 ||
         first.high + second.high <= hull.rangeOf(limit).low + slack ||
         first.high + hull.difference(count, limit) <= slack || second.high + hull.difference(start, limit) <= slack;
}

bool Sums::isNeedless(const Ring &ring, const Hull &hull) {
  auto excessOf = [&](std::size_t one) {
    return ring.length ? hull.difference(one, *ring.length) : hull.rangeOf(one).high - ring.fixedLength;
  };
  return !ring.hasWrapped || !varies(hull, ring.end) || hull.repeatsEarlier(ring.start) ||
         hull.repeatsEarlier(ring.count) || excessOf(ring.end) >= 0 || excessOf(ring.start) > 0 ||
         excessOf(ring.count) > 0;
}

std::vector<ir::Expr> Sums::conjuncts(const Space &space, const Hull &hull) const {
  const std::vector<ir::Expr> &x = space.symbols;
  std::vector<ir::Expr> atoms;
  for (const Extent &extent : extents_)
    if (!isNeedless(extent, space, hull))
      atoms.push_back(lessEqual(x[extent.start] + x[extent.count], x[extent.limit] + ir::constant(extent.slack)));
  for (auto [first, second, count] : covers_)
    if (varies(hull, first) && varies(hull, count) && hull.difference(count, first) > 0 &&
        hull.difference(count, second) > 0)
      atoms.push_back(lessEqual(x[count], x[first] + x[second]));
  for (const Ring &ring : rings_) {
    if (isNeedless(ring, hull))
      continue;
    ir::Expr sum = x[ring.start] + x[ring.count],
             length = ring.length ? x[*ring.length] : ir::constant(ring.fixedLength);
    atoms.push_back(equal(sum, x[ring.end]) || equal(sum, x[ring.end] + length));
  }
  for (auto [index, count] : cursors_)
    if (hull.difference(index, count) == 0 && varies(hull, index) && varies(hull, count))
      atoms.push_back(less(x[index], x[count]) || equal(x[count], ir::constant(0)));
  for (auto [size, count] : vacancies_)
    if (hull.rangeOf(size) == ir::Interval{0, 1} && hull.difference(count, size) > 0)
      atoms.push_back(less(ir::constant(0), x[size]) || equal(x[count], ir::constant(0)));
  return atoms;
}

} // namespace unheap::shape
