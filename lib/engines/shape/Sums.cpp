#include "Sums.h"

namespace unheap::shape {
namespace {

/// There are facts for every three of them. The own ones come last, and are preferred.
constexpr std::size_t mostSummands = 14;

std::vector<std::size_t> summandsOf(const Space &space) {
  std::vector<std::size_t> summands;
  for (std::size_t dimension = space.size(); dimension-- > 0 && summands.size() < mostSummands;)
    if (space.symbols[dimension].isVariable() &&
        llvm::is_contained({Quantity::Number, Quantity::Offset, Quantity::Size}, space.quantities[dimension].role))
      summands.push_back(dimension);
  return summands;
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
      for (std::size_t end : summands)
        if (start < count && std::max(count, end) >= space.firstOwn && goTogether(start, end) && goTogether(count, end))
          addTriple(space, start, count, end);
    }
  }
}

void Sums::addTriple(const Space &space, std::size_t start, std::size_t count, std::size_t end) {
  extents_.push_back({start, count, end});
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
  for (Ring &ring : rings_)
    ring.hasWrapped |= point[ring.start] + point[ring.count] != point[ring.end];
  hasGrown |= std::erase_if(rings_, [&](const Ring &ring) {
                Integer excess = point[ring.start] + point[ring.count] - point[ring.end];
                return excess != 0 && excess != (ring.length ? point[*ring.length] : ring.fixedLength);
              }) > 0;
  hasGrown |= std::erase_if(cursors_, [&](const Cursor &cursor) {
                return point[cursor.index] >= point[cursor.count] && point[cursor.count] != 0;
              }) > 0;
  return hasGrown;
}

bool Sums::isNeedless(const Extent &extent, const Space &space, const Hull &hull) {
  auto [start, count, limit, slack] = extent;
  auto varies = [&](std::size_t one) { return !hull.rangeOf(one).isSingleton() && !hull.repeatsEarlier(one); };
  // Small counts fit under any constant for a while, so only the length of an array is worth trying as one.
  bool isLength = hull.rangeOf(limit).isSingleton() && space.quantities[limit] == Quantity::Offset;
  ir::Interval first = hull.rangeOf(start), second = hull.rangeOf(count);
  return !varies(start) || !varies(count) || !(varies(limit) || isLength) || first.low < 0 || second.low < 0 ||
         first.high + second.high <= hull.rangeOf(limit).low + slack ||
         first.high + hull.difference(count, limit) <= slack || second.high + hull.difference(start, limit) <= slack;
}

std::vector<ir::Expr> Sums::conjuncts(const Space &space, const Hull &hull) const {
  const std::vector<ir::Expr> &x = space.symbols;
  std::vector<ir::Expr> atoms;
  for (const Extent &extent : extents_)
    if (!isNeedless(extent, space, hull))
      atoms.push_back(lessEqual(x[extent.start] + x[extent.count], x[extent.limit] + ir::constant(extent.slack)));
  for (const auto &[start, count, end, length, fixedLength, hasWrapped] : rings_) {
    ir::Expr sum = x[start] + x[count];
    auto excessOf = [&](std::size_t one) {
      return length ? hull.difference(one, *length) : hull.rangeOf(one).high - fixedLength;
    };
    if (hasWrapped && !hull.rangeOf(end).isSingleton() && excessOf(end) < 0 && excessOf(start) <= 0 &&
        excessOf(count) <= 0)
      atoms.push_back(equal(sum, x[end]) || equal(sum, x[end] + (length ? x[*length] : ir::constant(fixedLength))));
  }
  for (auto [index, count] : cursors_)
    if (hull.difference(index, count) == 0 && hull.rangeOf(index).high > 0 && !hull.repeatsEarlier(index) &&
        !hull.repeatsEarlier(count))
      atoms.push_back(less(x[index], x[count]) || equal(x[count], ir::constant(0)));
  return atoms;
}

} // namespace unheap::shape
