#pragma once

#include "AffineHull.h"
#include "unheap/ir/Interval.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>

namespace unheap::shape {

/// `(x + shift) / divisor`, or `x % divisor`.
struct Division {
  Integer divisor = 1, shift = 0;
  bool isRemainder = false;
  bool operator==(const Division &) const = default;
};

/// What an integer stands for, which says what is worth knowing of it.
struct Quantity {
  enum Role : std::uint8_t {
    Number,
    Flag,     ///< It takes only a few values.
    Offset,   ///< Counts the elements of an array, or those before a place in it.
    Size,     ///< Of a structure.
    Presence, ///< It only matters whether it is 0, or how low it can be.
    Bounded,  ///< Only its own bounds matter.
    Index,
  };
  Role role = Number;
  unsigned unit = 0; ///< Integers of different units have no bearing on each other. 0 goes with any.
  const std::vector<Integer> *thresholds = nullptr; ///< The bounds that are worth trying, in ascending order.
  bool isScaled = false;                            ///< Integers of its unit are multiplied.
  std::optional<Integer> modulus;     ///< They go round in a ring of this length, or with 0 of a length that varies.
  bool isMasked = false;              ///< By a variable.
  bool isFactor = false;              ///< It is multiplied by a variable.
  llvm::ArrayRef<Division> divisions; ///< Those that the program applies to it, or to its copies.

  bool isUnrelated() const { return role == Presence || role == Bounded; }
  bool goesWith(const Quantity &other) const { return unit == other.unit || unit == 0 || other.unit == 0; }
  bool operator==(Role other) const { return role == other; }
};

class Hull;

/// The dimensions of a relation. Those before `firstOwn` belong to its context, and it says nothing of them alone.
struct Space {
  std::vector<ir::Expr> symbols;
  std::vector<Quantity> quantities;
  std::size_t firstOwn = 0;
  bool mixesUnits = false;
  bool isOfPairs = false;
  Integer smallestDifference = -1, largestDifference = 0;
  const Hull *context = nullptr; ///< What is known of the context, if that is a state.
  /// The dimensions of the context that the others fix.
  std::vector<bool> isRedundant;
  /// For a quotient or a remainder, the dimension that it divides. Any other has itself.
  std::vector<std::size_t> origins;

  void add(ir::Expr symbol, Quantity quantity) {
    origins.push_back(size());
    symbols.push_back(std::move(symbol));
    quantities.push_back(quantity);
    isRedundant.push_back(false);
  }
  /// Adds a dimension for each quotient and remainder that the program takes of its own. A quotient that is rounded
  /// up counts the words or blocks that so many items fill.
  void addDivisions(bool roundsUpToo);
  std::size_t size() const { return symbols.size(); }
  bool hasIndex() const { return firstOwn < size() && quantities[firstOwn] == Quantity::Index; }
  bool areComparable(std::size_t left, std::size_t right) const;
  /// Moves the end that the value lies beyond out to the next threshold, and returns whether there was one.
  bool widen(ir::Interval &range, Integer value, std::size_t dimension) const;
};

/// A convex set that holds some points: equations, bounds and differences. It can grow only so many times.
class Hull {
public:
  Hull(const Space &space, const Point &first);

  bool include(const Space &space, const Point &point);
  std::vector<ir::Expr> conjuncts(const Space &space) const;
  /// The dimensions that are constant, or equal to an earlier one.
  std::vector<bool> redundantDimensions() const;

  bool repeatsEarlier(std::size_t dimension) const;
  ir::Interval rangeOf(std::size_t dimension) const { return bounds_[dimension]; }
  /// A bound on `x[left] - x[right]`.
  Integer difference(std::size_t left, std::size_t right) const {
    return differences_[(left * bounds_.size()) + right];
  }

private:
  bool isEquation(std::size_t left, std::size_t right) const {
    return difference(left, right) == -difference(right, left);
  }
  void addEquations(const Space &space, std::vector<ir::Expr> &atoms) const;
  void addDifferences(const Space &space, const std::vector<bool> &isSkipped, std::vector<ir::Expr> &atoms) const;

  AffineHull equations_;
  std::vector<ir::Interval> bounds_;
  std::vector<Integer> differences_;
};

void addConjuncts(const ir::Expr &formula, std::vector<ir::Expr> &conjuncts);
void addBounds(std::vector<ir::Expr> &conjuncts, const ir::Expr &term, ir::Interval range);

} // namespace unheap::shape
