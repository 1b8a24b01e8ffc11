#include "Ranges.h"

namespace unheap::shape {

using ir::Expr;

Ranges::Ranges(const Space &space, const Tactics &tactics) {
  bool boundsValues = tactics.keepsContents;
  for (std::size_t value = space.firstOwn + 1; value < space.size() && tactics.harvests; ++value)
    for (std::size_t other = 0; other < space.firstOwn; ++other)
      if (space.quantities[value].unit != 0 && space.quantities[value].unit == space.quantities[other].unit)
        pairs_.emplace_back(value, other);
  constexpr std::size_t mostEnds = 10;
  std::vector<std::size_t> ends;
  for (std::size_t dimension = 0; dimension < space.firstOwn && ends.size() < mostEnds; ++dimension)
    if (space.quantities[dimension] == Quantity::Number || space.quantities[dimension] == Quantity::Offset)
      ends.push_back(dimension);
  for (std::size_t from : ends) {
    for (std::size_t below : ends)
      for (Integer shift = 0; shift <= (boundsValues ? 1 : 0) && from != below; ++shift)
        ranges_.push_back({End{from, shift}, End{below}, boundsValues && shift == 0});
    if (!boundsValues)
      continue;
    ranges_.push_back({std::nullopt, End{from}, true});
    ranges_.push_back({End{from}, std::nullopt, true});
    ranges_.push_back({End{from}, End{from, 1}, true});
    ranges_.push_back({End{from, -1}, End{from}, true});
  }
}

bool Ranges::include(const Space &space, const Point &point) {
  bool hasGrown = false;
  std::size_t firstValue = space.firstOwn + 1;
  Integer index = point[space.firstOwn];
  for (Range &range : ranges_) {
    if ((range.from && index < point[range.from->dimension] + range.from->shift) ||
        (range.below && index >= point[range.below->dimension] + range.below->shift))
      continue;
    if (!range.values) {
      hasGrown = true;
      range.values.emplace();
      for (std::size_t dimension = firstValue; dimension < point.size() && range.boundsValues; ++dimension)
        range.values->push_back(ir::Interval::of(point[dimension]));
    }
    for (std::size_t number = 0; number < pairs_.size() && range.boundsValues; ++number) {
      Integer gap = point[pairs_[number].first] - point[pairs_[number].second];
      ir::Interval side{gap < 0 ? -ir::Interval::infinity : gap > 0 ? 1 : 0, gap > 0 ? ir::Interval::infinity : gap < 0 ? -1 : 0};
      if (range.gaps.size() == number)
        range.gaps.push_back(side);
      hasGrown |= !side.isWithin(std::exchange(range.gaps[number], join(range.gaps[number], side)));
    }
    for (auto [number, values] : llvm::enumerate(*range.values))
      hasGrown |= space.widen(values, point[firstValue + number], firstValue + number);
  }
  return hasGrown;
}

std::vector<Expr> Ranges::conjuncts(const Space &space, const Hull &hull) const {
  std::size_t index = space.firstOwn;
  auto termOf = [&](const End &end) { return space.symbols[end.dimension] + ir::constant(end.shift); };
  auto isRepeated = [&](const std::optional<End> &end) { return end && space.isRedundant[end->dimension] && !hull.rangeOf(end->dimension).isSingleton(); };
  std::vector<Expr> atoms;
  for (const auto &[from, below, boundsValues, values, gaps] : ranges_) {
    bool isEmpty = (from && hull.difference(index, from->dimension) < from->shift) ||
                   (below && hull.difference(below->dimension, index) <= -below->shift) ||
                   (from && below && space.context != nullptr &&
                    space.context->difference(below->dimension, from->dimension) <= from->shift - below->shift);
    if (isEmpty || isRepeated(from) || isRepeated(below))
      continue;
    std::vector<Expr> holds{ir::boolean(values.has_value())};
    for (std::size_t number = 0; values && number < values->size(); ++number)
      if (!hull.rangeOf(index + 1 + number).isWithin((*values)[number]))
        addBounds(holds, space.symbols[index + 1 + number], (*values)[number]);
    for (auto [pair, gap] : llvm::zip(pairs_, gaps))
      addBounds(holds, space.symbols[pair.first] - space.symbols[pair.second], gap);
    Expr inside = (from ? lessEqual(termOf(*from), space.symbols[index]) : ir::boolean(true)) &&
                  (below ? less(space.symbols[index], termOf(*below)) : ir::boolean(true));
    if (from && below && from->dimension == below->dimension)
      inside = equal(space.symbols[index], termOf(*from));
    atoms.push_back(implies(inside, allOf(holds)));
  }
  return atoms;
}

} // namespace unheap::shape
