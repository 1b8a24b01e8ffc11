#include "Hull.h"

#include "unheap/kernel/separation/Linear.h"

namespace unheap::shape {
namespace {

using ir::constant;
using ir::Expr;
using ir::Interval;

constexpr Integer unbounded = Interval::infinity;

/// A larger one comes from the limits of a type.
bool isModest(Integer value) { return -powerOfTwo(31) <= value && value < powerOfTwo(31); }

/// The point as equations see it.
Point withoutUnrelated(const Space &space, Point point) {
  for (auto [value, quantity] : llvm::zip(point, space.quantities))
    value = quantity.isUnrelated() ? 0 : value;
  return point;
}

} // namespace

void Space::addDivisions(bool roundsUpToo) {
  constexpr std::size_t mostDivisions = 12;
  for (std::size_t dimension = firstOwn, given = size(); dimension < given; ++dimension) {
    Expr dividend = symbols[dimension];
    Quantity quantity = quantities[dimension];
    if (quantity != Quantity::Number)
      continue;
    std::vector<Division> divisions = quantity.divisions;
    for (const Division &division : quantity.divisions)
      if (Division up{division.divisor, division.divisor - 1};
          roundsUpToo && !division.isRemainder && !llvm::is_contained(divisions, up))
        divisions.push_back(up);
    for (const auto &[divisor, shift, isRemainder] :
         llvm::ArrayRef(divisions).take_front(given + mostDivisions - size())) {
      if (isRemainder)
        add(modulo(dividend, constant(divisor)), {Quantity::Flag, quantity.unit});
      else
        add(floorDivide(dividend + constant(shift), constant(divisor)), {Quantity::Number, quantity.unit});
      origins.back() = dimension;
    }
  }
}

bool Space::areComparable(std::size_t left, std::size_t right) const {
  auto either = [&](Quantity::Role role) { return quantities[left] == role || quantities[right] == role; };
  bool isWithContext = (left < firstOwn) != (right < firstOwn);
  return (left == right || origins[left] != origins[right]) && !quantities[left].isUnrelated() &&
         !quantities[right].isUnrelated() && !(either(Quantity::Size) && (isWithContext || either(Quantity::Index))) &&
         (mixesUnits || quantities[left].goesWith(quantities[right]));
}

bool Space::widen(Interval &range, Integer value, std::size_t dimension) const {
  if (range.contains(value))
    return false;
  const Quantity &quantity = quantities[dimension];
  constexpr std::array<Integer, 3> nearZero{-1, 0, 1};
  llvm::ArrayRef<Integer> steps = nearZero;
  if (quantity.thresholds != nullptr)
    steps = *quantity.thresholds;
  if (quantity == Quantity::Flag && -16 <= value && value <= 16) {
    range = join(range, Interval::of(value));
  } else if (value < range.low) {
    const Integer *above = std::ranges::upper_bound(steps, std::min(value, powerOfTwo(20)));
    range.low = above != steps.begin() ? *std::prev(above) : -unbounded;
  } else {
    const Integer *next = std::ranges::lower_bound(steps, value);
    range.high = next != steps.end() && quantity != Quantity::Presence ? *next : unbounded;
  }
  return true;
}

void addConjuncts(const Expr &formula, std::vector<Expr> &conjuncts) {
  if (formula.op() != ir::Op::And)
    return conjuncts.push_back(formula);
  for (const Expr &operand : formula.operands())
    addConjuncts(operand, conjuncts);
}

void addBounds(std::vector<Expr> &conjuncts, const Expr &term, Interval range) {
  if (range.isSingleton())
    return conjuncts.push_back(equal(term, constant(range.low)));
  if (isModest(range.low))
    conjuncts.push_back(lessEqual(constant(range.low), term));
  if (isModest(range.high))
    conjuncts.push_back(lessEqual(term, constant(range.high)));
}

Hull::Hull(const Space &space, const Point &first) : equations_(withoutUnrelated(space, first)) {
  for (std::size_t left = 0; left < first.size(); ++left) {
    bool isPresent = space.quantities[left] == Quantity::Presence && first[left] > 0;
    bounds_.push_back(isPresent ? Interval{1, unbounded} : Interval::of(first[left]));
    for (std::size_t right = 0; right < first.size(); ++right)
      differences_.push_back(space.areComparable(left, right) ? space.smallestDifference : unbounded);
  }
  include(space, first);
}

bool Hull::include(const Space &space, const Point &point) {
  bool hasGrown = equations_.include(withoutUnrelated(space, point));
  for (std::size_t left = 0; left < point.size(); ++left) {
    hasGrown |= space.widen(bounds_[left], point[left], left);
    for (std::size_t right = 0; right < point.size(); ++right) {
      Integer &bound = differences_[(left * point.size()) + right];
      if (Integer difference = point[left] - point[right]; difference > bound) {
        bound = difference > space.largestDifference ? unbounded : difference;
        hasGrown = true;
      }
    }
  }
  return hasGrown;
}

bool Hull::repeatsEarlier(std::size_t dimension) const {
  return llvm::any_of(llvm::seq(dimension), [&](std::size_t other) {
    return difference(dimension, other) == 0 && isEquation(dimension, other);
  });
}

std::vector<bool> Hull::redundantDimensions() const {
  std::vector<bool> isRedundant(bounds_.size());
  for (std::size_t dimension = 0; dimension < bounds_.size(); ++dimension)
    isRedundant[dimension] = bounds_[dimension].isSingleton() || repeatsEarlier(dimension);
  return isRedundant;
}

void Hull::addEquations(const Space &space, std::vector<Expr> &atoms) const {
  for (const auto &[dimension, factor, shift, factors] : equations_.equations()) {
    if (dimension < space.firstOwn || space.quantities[dimension].isUnrelated() || bounds_[dimension].isSingleton() ||
        !isModest(shift))
      continue;
    // That a quotient and a remainder make up their dividend goes without saying.
    auto isAkin = [&](std::size_t other) {
      return factors[other] == 0 || space.origins[other] == space.origins[dimension];
    };
    if (space.origins[dimension] != dimension && llvm::all_of(llvm::seq(dimension), isAkin))
      continue;
    Expr sum = constant(shift);
    for (auto [symbol, otherFactor] : llvm::zip(space.symbols, factors))
      sum = sum + symbol * constant(otherFactor);
    atoms.push_back(equal(space.symbols[dimension] * constant(factor), separation::Linear::of(sum).expr()));
  }
}

void Hull::addDifferences(const Space &space, const std::vector<bool> &isSkipped, std::vector<Expr> &atoms) const {
  std::vector<Integer> stated = differences_;
  auto at = [&](std::size_t left, std::size_t right) -> Integer & { return stated[(left * space.size()) + right]; };
  auto followsThrough = [&](std::size_t left, std::size_t middle, std::size_t right) {
    auto isStated = [&](std::size_t from, std::size_t to) {
      bool isOfContext = space.context != nullptr && std::max(from, to) < space.firstOwn &&
                         space.context->difference(from, to) <= at(from, to);
      return from != to && at(from, to) != unbounded && (std::max(from, to) >= space.firstOwn || isOfContext);
    };
    return !isSkipped[middle] && isStated(left, middle) && isStated(middle, right) &&
           at(left, middle) + at(middle, right) <= at(left, right);
  };
  for (std::size_t left = 0; left < space.size(); ++left) {
    for (std::size_t right = 0; right < space.size(); ++right) {
      Integer bound = at(left, right);
      if (left == right || bound == unbounded || std::max(left, right) < space.firstOwn || isSkipped[left] ||
          isSkipped[right])
        continue;
      bool followsFromBounds = std::min(left, right) >= space.firstOwn && isModest(bounds_[left].high) &&
                               isModest(bounds_[right].low) && bounds_[left].high - bounds_[right].low <= bound;
      if (followsFromBounds || (isEquation(left, right) && std::min(left, right) >= space.firstOwn) ||
          llvm::any_of(llvm::seq(space.size()),
                       [&](std::size_t middle) { return followsThrough(left, middle, right); })) {
        at(left, right) = unbounded;
        continue;
      }
      const Expr &smaller = space.symbols[left], &larger = space.symbols[right];
      atoms.push_back(bound == -1 ? less(smaller, larger) : lessEqual(smaller, larger + constant(bound)));
    }
  }
}

std::vector<Expr> Hull::conjuncts(const Space &space) const {
  std::vector<Expr> atoms;
  addEquations(space, atoms);
  std::vector<bool> isSkipped = space.isRedundant;
  for (std::size_t dimension = space.firstOwn; dimension < space.size(); ++dimension) {
    Interval range = bounds_[dimension];
    auto isSame = [&](std::size_t other) { return difference(dimension, other) == 0 && isEquation(dimension, other); };
    // Of equal integers only the first is bounded, and another may have had better thresholds.
    for (std::size_t other : llvm::seq(dimension, space.size()))
      range = isSame(other) ? meet(range, bounds_[other]) : range;
    isSkipped[dimension] =
        !bounds_[dimension].isSingleton() && llvm::any_of(llvm::seq(space.firstOwn, dimension), isSame);
    isSkipped[dimension] = isSkipped[dimension] ||
                           (space.origins[dimension] != dimension && bounds_[space.origins[dimension]].isSingleton());
    bool isCount = space.quantities[dimension] == Quantity::Size ||
                   (space.quantities[dimension] == Quantity::Presence && space.quantities[dimension].unit == 0);
    if (isCount && range.low == 0 && !range.isSingleton())
      range.low = -unbounded;
    if (!isSkipped[dimension])
      addBounds(atoms, space.symbols[dimension], range);
    const Quantity &quantity = space.quantities[dimension];
    if (quantity == Quantity::Offset && quantity.thresholds != nullptr && !isModest(range.high) &&
        llvm::is_contained(*quantity.thresholds, range.high))
      atoms.push_back(lessEqual(space.symbols[dimension], constant(range.high)));
  }
  addDifferences(space, isSkipped, atoms);
  return atoms;
}

} // namespace unheap::shape
