#include "Ranges.h"

namespace unheap::shape {

using ir::Expr;
using ir::Interval;

Integer Ranges::End::valueAt(const Point &point) const {
  Integer sum = shift - (taken ? point[*taken] : 0);
  for (std::size_t dimension : added)
    sum += point[dimension];
  return sum;
}

Expr Ranges::End::termIn(const Space &space) const {
  Expr sum = ir::constant(0);
  for (std::size_t dimension : added)
    sum = sum + space.symbols[dimension];
  return (taken ? sum - space.symbols[*taken] : sum) + ir::constant(shift);
}

Ranges::Ranges(const Space &space, const Tactics &tactics) {
  constexpr std::size_t mostRangeEnds = 10;
  for (std::size_t value = space.firstOwn + 1; value < space.size() && tactics.harvests; ++value)
    for (std::size_t other = 0; other < space.firstOwn; ++other)
      if (space.quantities[value].unit != 0 && space.quantities[value].unit == space.quantities[other].unit)
        pairs_.emplace_back(value, other);
  std::vector<std::size_t> ends;
  for (std::size_t dimension = 0; dimension < space.firstOwn && ends.size() < mostRangeEnds; ++dimension)
    if (space.quantities[dimension] == Quantity::Number || space.quantities[dimension] == Quantity::Offset)
      ends.push_back(dimension);
  // A loop that empties the buckets of a table has to know which are empty, even if it knows nothing else of them.
  bool ownsStructures = llvm::is_contained(llvm::drop_begin(space.quantities, space.firstOwn), Quantity::Size);
  for (std::size_t from : ends) {
    for (std::size_t below : ends)
      for (Integer shift = 0; shift <= (tactics.keepsContents ? 1 : 0) && from != below; ++shift)
        ranges_.push_back({End{{from}, shift}, End{{below}}, tactics.keepsContents && shift == 0});
    if (tactics.keepsContents || ownsStructures) {
      ranges_.push_back({std::nullopt, End{{from}}, true});
      ranges_.push_back({End{{from}}, std::nullopt, true});
      ranges_.push_back({End{{from}}, End{{from}, 1}, true});
    }
    if (!tactics.keepsContents)
      continue;
    // Some arrays count from 1.
    for (Integer shift = 0; shift <= 1 && tactics.harvests; ++shift)
      ranges_.push_back({End{{}, 1}, End{{from}, shift}, true});
    for (std::size_t below : ends)
      if (tactics.harvests && from != below)
        ranges_.push_back({End{{from}, 1}, End{{below}, 1}, true});
    ranges_.push_back({End{{from}, -1}, End{{from}}, true});
  }
  if (tactics.keepsContents)
    ranges_.push_back({std::nullopt, End{{}, 1}, true});
  if (tactics.harvests)
    addRings(space, ends);
  if (tactics.keepsMargins)
    addGaps(ends);
}

/// A loop that shifts elements to make room leaves a gap at its index or just after it, and has one element more than
/// the count says.
void Ranges::addGaps(const std::vector<std::size_t> &ends) {
  for (std::size_t gap : ends) {
    for (Integer shift = 0; shift <= 1; ++shift) {
      ranges_.push_back({std::nullopt, End{{gap}, shift}});
      ranges_.push_back({End{{gap}, shift}, End{{gap}, shift + 1}, true});
      for (std::size_t count : ends)
        for (Integer extra = 0; extra <= 1 && count != gap; ++extra)
          ranges_.push_back({End{{gap}, shift + 1}, End{{count}, extra}});
    }
  }
}

/// What lies in a ring from `start` on may go on from index 0.
void Ranges::addRings(const Space &space, const std::vector<std::size_t> &ends) {
  auto length = llvm::find(space.quantities, Quantity::Offset);
  for (std::size_t start : ends) {
    const Quantity &quantity = space.quantities[start];
    if (!quantity.modulus || (quantity.modulus == 0 && length == space.quantities.end()))
      continue;
    auto endOf = [&](std::optional<std::size_t> count, bool isWrapped) {
      End end{{start}, isWrapped ? -*quantity.modulus : 0};
      if (count)
        end.added.push_back(*count);
      if (isWrapped && quantity.modulus == 0)
        end.taken = length - space.quantities.begin();
      return end;
    };
    std::vector<std::optional<std::size_t>> counts{std::nullopt};
    llvm::copy_if(ends, std::back_inserter(counts),
                  [&](std::size_t other) { return other != start && space.quantities[other].unit == quantity.unit; });
    for (std::optional<std::size_t> from : counts) {
      ranges_.push_back({endOf(from, false), std::nullopt});
      for (std::optional<std::size_t> below : counts) {
        ranges_.push_back({endOf(from, true), endOf(below, false)});
        for (bool isWrapped : {false, true})
          if (from != below)
            ranges_.push_back({endOf(from, isWrapped), endOf(below, isWrapped)});
      }
    }
  }
}

bool Ranges::include(const Space &space, const Point &point) {
  bool hasGrown = false;
  std::size_t firstValue = space.firstOwn + 1;
  Integer index = point[space.firstOwn];
  for (Range &range : ranges_) {
    if ((range.from && index < range.from->valueAt(point)) || (range.below && index >= range.below->valueAt(point)))
      continue;
    if (!range.values) {
      hasGrown = true;
      range.values.emplace();
      for (std::size_t dimension = firstValue; dimension < point.size() && range.boundsValues; ++dimension)
        range.values->push_back(Interval::of(point[dimension]));
    }
    for (auto [number, values] : llvm::enumerate(*range.values))
      hasGrown |= space.widen(values, point[firstValue + number], firstValue + number);
    for (std::size_t number = 0; number < pairs_.size() && range.boundsValues; ++number) {
      Integer gap = point[pairs_[number].first] - point[pairs_[number].second];
      Interval sign = gap < 0 ? Interval{.high = -1} : gap > 0 ? Interval{.low = 1} : Interval::of(0);
      if (range.gaps.size() == number)
        range.gaps.push_back(sign);
      hasGrown |= !sign.isWithin(std::exchange(range.gaps[number], join(range.gaps[number], sign)));
    }
  }
  return hasGrown;
}

bool Ranges::isNeedless(const Range &range, const Space &space, const Hull &hull) {
  std::size_t index = space.firstOwn;
  const End *from = range.from && range.from->isSimple() ? &*range.from : nullptr;
  const End *below = range.below && range.below->isSimple() ? &*range.below : nullptr;
  auto isRepeated = [&](const End *end) {
    return end != nullptr && space.isRedundant[end->added.front()] && !hull.rangeOf(end->added.front()).isSingleton();
  };
  return isRepeated(from) || isRepeated(below) ||
         (from != nullptr && hull.difference(index, from->added.front()) < from->shift) ||
         (below != nullptr && hull.difference(below->added.front(), index) <= -below->shift) ||
         (from != nullptr && below != nullptr && space.context != nullptr &&
          space.context->difference(below->added.front(), from->added.front()) <= from->shift - below->shift);
}

std::vector<Expr> Ranges::conjuncts(const Space &space, const Hull &hull) const {
  const Expr &index = space.symbols[space.firstOwn];
  std::vector<Expr> atoms;
  for (const Range &range : ranges_) {
    if (isNeedless(range, space, hull))
      continue;
    const auto &[from, below, boundsValues, values, gaps] = range;
    std::vector<Expr> holds{ir::boolean(values.has_value())};
    for (std::size_t number = 0, dimension = space.firstOwn + 1; values && number < values->size();
         ++number, ++dimension)
      if (!hull.rangeOf(dimension).isWithin((*values)[number]))
        addBounds(holds, space.symbols[dimension], (*values)[number]);
    for (auto [pair, gap] : llvm::zip(pairs_, gaps))
      addBounds(holds, space.symbols[pair.first] - space.symbols[pair.second], gap);
    Expr inside = (from ? lessEqual(from->termIn(space), index) : ir::boolean(true)) &&
                  (below ? less(index, below->termIn(space)) : ir::boolean(true));
    if (from && below && from->termIn(space) + ir::constant(1) == below->termIn(space))
      inside = equal(index, from->termIn(space));
    atoms.push_back(implies(inside, allOf(holds)));
  }
  return atoms;
}

} // namespace unheap::shape
