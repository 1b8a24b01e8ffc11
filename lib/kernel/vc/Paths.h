#pragma once

#include "unheap/kernel/vc/Step.h"

namespace unheap::vc {

struct Object {
  ir::RegionId region;
  ir::Expr address;
};

/// An object that is meant if `condition` holds.
struct Candidate {
  Object object;
  ir::Expr condition;
};

ir::Expr isSame(const Object &first, const Object &second);
ir::Expr isAmong(const Object &object, const std::vector<Candidate> &candidates);

/// Formulas about objects and the links between them: before a step, and after it has come to one moment.
class Paths {
public:
  /// Paths after the step go along `fields`.
  Paths(const Logic &logic, const Step &step, const Moment &moment, std::vector<FieldRef> fields)
      : logic_(logic), step_(step), moment_(moment), fields_(std::move(fields)) {}

  const std::vector<FieldRef> &fields() const { return fields_; }
  std::span<const step::Update> updates() const { return std::span(step_.heap.updates()).first(moment_.updates); }
  FieldRef stateOf(ir::RegionId region) const { return {region, logic_.program().regions[region].state.value()}; }

  ir::Expr livedBefore(const Object &object) const;
  ir::Expr livesAfter(const Object &object) const;
  ir::Expr wasOnHeap(const Object &object) const;
  ir::Expr isOnHeap(const Object &object) const;

  /// Without an index, an array is followed at the prophecy index, which stands for every index.
  Object heldBefore(const Object &holder, FieldRef field, const std::optional<ir::Expr> &index = std::nullopt) const;
  Object heldAfter(const Object &holder, FieldRef field, const std::optional<ir::Expr> &index = std::nullopt) const;

  /// The starts, and the objects on short paths from them after the step.
  std::vector<Candidate> reachedFrom(std::vector<Candidate> starts) const;

private:
  std::optional<ir::Expr> indexFor(FieldRef field, const std::optional<ir::Expr> &index) const;
  ir::Expr hadState(const Object &object, ir::ObjectState state) const;
  ir::Expr hasState(const Object &object, ir::ObjectState state) const;

  const Logic &logic_;
  const Step &step_;
  const Moment &moment_;
  std::vector<FieldRef> fields_;
};

} // namespace unheap::vc
