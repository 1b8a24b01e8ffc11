#pragma once

#include "unheap/kernel/vc/Logic.h"

namespace unheap::learn {

/// Nothing for a term that reads through null, or uses a prophecy variable without a value.
using Value = std::optional<Integer>;

/// A state of the program: one that a run was in, or one that the solver proposes.
class Valuation {
public:
  virtual ~Valuation() = default;
  virtual Integer variable(ir::VarId id) const = 0;
  /// The address is positive. The index is 0 for a field that has no elements.
  virtual Value field(vc::FieldRef field, Integer address, Integer index) const = 0;
};

/// A state, together with values for some prophecy variables.
struct Point {
  const Valuation &state;
  std::span<const vc::Prophecy> prophecies;
  std::span<const Value> values;
};

Value evaluate(const vc::Logic &logic, const ir::Expr &term, const Point &point);

} // namespace unheap::learn
