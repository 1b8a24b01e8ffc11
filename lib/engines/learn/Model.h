#pragma once

#include "Valuation.h"
#include "unheap/kernel/smt/Solver.h"
#include "unheap/kernel/vc/Step.h"

#include <map>

namespace unheap::learn {

/// A state in the solver's model of a step: the one at `moment`.
class ModelState final : public Valuation {
public:
  ModelState(smt::Solver &solver, const vc::Logic &logic, const vc::Step &step, const vc::Moment &moment)
      : solver_(solver), logic_(logic), step_(step), moment_(moment) {}

  Integer variable(ir::VarId id) const override;
  Value field(vc::FieldRef field, Integer address, Integer index) const override;

private:
  smt::Solver &solver_;
  const vc::Logic &logic_;
  const vc::Step &step_;
  const vc::Moment &moment_;
  mutable std::map<ir::VarId, Integer> variables_;
  mutable std::map<std::tuple<vc::FieldRef, Integer, Integer>, Integer> fields_;
};

} // namespace unheap::learn
