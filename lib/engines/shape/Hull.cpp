#include "Hull.h"

#include "unheap/kernel/separation/Linear.h"

namespace unheap::shape {
namespace {

using ir::constant;
using ir::Expr;
using ir::Interval;

constexpr Integer unbounded = Interval::infinity;

/// A larger one comes from the limits of a type.
bool isModest(Integer value) { return -powerOfTwo(30) <= value && value <= powerOfTwo(30); }

} // namespace

bool Space::widen(Interval &range, Integer value, std::size_t dimension) const {
  if (range.contains(value))
    return false;
  const std::vector<Integer> forSizes{0, 1, 2};
  const std::vector<Integer> &steps = quantities[dimension] == Quantity::Size ? forSizes : *thresholds;
  if (quantities[dimension] == Quantity::Flag && -16 <= value && value <= 16) {
    range = join(range, Interval::of(value));
  } else if (value > range.high) {
    auto next = std::ranges::lower_bound(steps, value);
    range.high = next != steps.end() ? *next : unbounded;
  } else {
    range.low = value >= 1 ? 1 : value >= -1 ? value : -unbounded;
  }
  return true;
}

void addBounds(std::vector<Expr> &conjuncts, const Expr &term, Interval range) {
  if (range.isSingleton())
    return conjuncts.push_back(equal(term, constant(range.low)));
  if (isModest(range.low))
    conjuncts.push_back(lessEqual(constant(range.low), term));
  if (isModest(range.high))
    conjuncts.push_back(lessEqual(term, constant(range.high)));
}

Hull::Hull(const Space &, const Point &first) : equations_(first) {
  for (Integer left : first) {
    bounds_.push_back(Interval::of(left));
    for (Integer right : first)
      differences_.push_back(left - right < -1 ? -1 : left - right > 1 ? unbounded : left - right);
  }
}

bool Hull::include(const Space &space, const Point &point) {
  bool hasGrown = equations_.include(point);
  for (std::size_t left = 0; left < point.size(); ++left) {
    hasGrown |= space.widen(bounds_[left], point[left], left);
    for (std::size_t right = 0; right < point.size(); ++right) {
      Integer &bound = differences_[(left * point.size()) + right];
      if (Integer difference = point[left] - point[right]; difference > bound) {
        bound = difference > 1 ? unbounded : difference;
        hasGrown = true;
      }
    }
  }
  return hasGrown;
}

std::vector<Expr> Hull::conjuncts(const Space &space) const {
  std::vector<Expr> atoms;
  // A dimension that is a constant, or another one plus a constant, needs nothing more.
  std::vector<bool> isSettled(space.size());
  for (const AffineHull::Equation &equation : equations_.equations()) {
    if (!isModest(equation.constant))
      continue;
    Expr sum = constant(equation.constant);
    Integer weight = 0;
    for (auto [dimension, factor] : llvm::enumerate(equation.factors)) {
      sum = sum + space.symbols[dimension] * constant(factor);
      weight += factor < 0 ? 2 : factor;
    }
    isSettled[equation.dimension] = weight == 0 || (weight == 1 && equation.factor == 1 && equation.constant == 0);
    if (equation.dimension >= space.firstOwn)
      atoms.push_back(equal(space.symbols[equation.dimension] * constant(equation.factor), separation::Linear::of(sum).expr()));
  }
  for (std::size_t dimension = space.firstOwn; dimension < space.size(); ++dimension)
    if (!isSettled[dimension] && !bounds_[dimension].isSingleton())
      addBounds(atoms, space.symbols[dimension], bounds_[dimension]);

  std::vector<Integer> stated = differences_;
  auto at = [&](std::size_t left, std::size_t right) -> Integer & { return stated[(left * space.size()) + right]; };
  for (std::size_t left = 0; left < space.size(); ++left) {
    for (std::size_t right = 0; right < space.size(); ++right) {
      Integer bound = at(left, right);
      if (left == right || bound == unbounded || std::max(left, right) < space.firstOwn)
        continue;
      // With a constant of the context, only the difference can follow it when it changes.
      bool isNeedless = isSettled[left] || isSettled[right] || bound == -difference(right, left) ||
                        (isModest(bounds_[left].high) && isModest(bounds_[right].low) &&
                         bounds_[left].high - bounds_[right].low <= bound && std::min(left, right) >= space.firstOwn);
      for (std::size_t middle = space.firstOwn; middle < space.size() && !isNeedless; ++middle)
        isNeedless = middle != left && middle != right && !isSettled[middle] && at(left, middle) != unbounded &&
                     at(middle, right) != unbounded && at(left, middle) + at(middle, right) <= bound &&
                     difference(left, middle) != -difference(middle, left) &&
                     difference(middle, right) != -difference(right, middle);
      bool isWithConstant = bounds_[left].isSingleton() != bounds_[right].isSingleton() &&
                            !isSettled[bounds_[left].isSingleton() ? right : left];
      if (isNeedless && !isWithConstant) {
        at(left, right) = unbounded;
        continue;
      }
      const Expr &smaller = space.symbols[left], &larger = space.symbols[right];
      atoms.push_back(bound == -1 ? less(smaller, larger) : lessEqual(smaller, larger + constant(bound)));
    }
  }
  return atoms;
}

} // namespace unheap::shape
