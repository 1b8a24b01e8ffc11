#pragma once

#include "unheap/ir/Expr.h"

#include <algorithm>

namespace unheap::ir {

/// The integers from `low` to `high`. An end at `infinity` stands for no bound, so that sums cannot overflow.
struct Interval {
  static constexpr Integer infinity = powerOfTwo(100);

  Integer low = -infinity;
  Integer high = infinity;

  /// An end beyond `infinity` is moved in, which only widens the interval.
  static Interval between(Integer low, Integer high) {
    return {std::clamp(low, -infinity, infinity - 1), std::clamp(high, 1 - infinity, infinity)};
  }
  static Interval of(Integer value) { return between(value, value); }
  static Interval of(Type type) { return type.isMachine() ? between(type.min(), type.max()) : Interval{}; }

  bool isFinite() const { return -infinity < low && high < infinity; }
  std::optional<Interval> ifFinite() const { return isFinite() ? std::optional(*this) : std::nullopt; }
  bool isSingleton() const { return low == high; }
  bool isEmpty() const { return low > high; }
  bool contains(Integer value) const { return low <= value && value <= high; }
  bool isWithin(Interval other) const { return other.low <= low && high <= other.high; }
  bool fits(Type type) const { return isFinite() && isWithin(of(type)); }
  bool operator==(const Interval &) const = default;
};

inline Interval join(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
inline Interval meet(Interval a, Interval b) { return {std::max(a.low, b.low), std::min(a.high, b.high)}; }

Interval operator+(Interval left, Interval right);
Interval operator-(Interval left, Interval right);

/// Holds the value of an arithmetic operation (`Add` to `Wrap`) on any members of the operands. Unary operations ignore
/// `right`.
Interval rangeOfOperation(Op op, Type type, Interval left, Interval right);

/// Whether `Equal`, `Less` or `LessEqual` holds, if that is the same for all operands whose difference is in the range.
std::optional<bool> truthOfComparison(Op op, Interval difference);

/// Finite bounds on an integer expression, given that its variables lie in their types.
std::optional<Interval> boundsOf(const Expr &expr);

} // namespace unheap::ir
