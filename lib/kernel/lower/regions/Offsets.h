#pragma once

#include "Arithmetic.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/SmallVector.h>

namespace unheap::lower {

/// A set of integers: a few listed ones, or all that are congruent to a residue. It starts empty.
class Offsets {
public:
  static Offsets exactly(Integer value);
  static Offsets congruent(Integer residue, Integer stride);
  static Offsets any() { return congruent(0, 1); }

  bool empty() const { return values_.empty(); }
  bool isFinite() const { return stride_ == 0; }
  bool isSingle() const { return isFinite() && values_.size() == 1; }
  /// A finite set's members in ascending order, or else the residue.
  llvm::ArrayRef<std::int64_t> values() const { return values_; }
  std::int64_t first() const { return values_.front(); }
  /// The largest number that divides all differences between members; 0 when there are none.
  std::int64_t stride() const;

  /// Returns whether the set grew. Past `most` members it becomes a congruence.
  bool include(const Offsets &other, std::size_t most = 8);
  Offsets plus(const Offsets &other) const;
  Offsets plus(Integer value) const { return plus(exactly(value)); }
  Offsets times(const Offsets &other) const;
  /// Rounds down.
  Offsets dividedBy(Integer divisor) const;

  /// Whether some member lies between the bounds, which count.
  bool meets(Integer low, Integer high) const;
  /// Whether `this - other` can lie between the bounds, which count.
  bool differsBy(const Offsets &other, Integer low, Integer high) const;

  bool operator==(const Offsets &) const = default;

private:
  llvm::SmallVector<std::int64_t, 2> values_;
  std::int64_t stride_ = 0;
};

} // namespace unheap::lower
