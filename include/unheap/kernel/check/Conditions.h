#pragma once

#include "unheap/kernel/proof/Proof.h"

namespace unheap::check {

/// Quantifier-free formulas that share their premises. None may be able to hold together with those.
struct Query {
  struct Goal {
    ir::Expr failure;
    std::string fault; ///< What is wrong with the proof if the failure can hold, with its place.
  };
  std::vector<ir::Expr> premises;
  std::vector<Goal> goals;
};

/// All that a solver is asked about a proof.
struct Conditions {
  std::vector<Query> queries;
  /// What the proof takes for granted.
  std::vector<ir::Assumption> assumptions;
  /// Why the proof is none of this program, whatever a solver says. There are then no queries.
  std::optional<std::string> misfit;
};

/// Each rebuilds the conditions from a memory-level program, and believes nothing in the proof.
Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof);
Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::InvariantProof &proof,
                        lower::Lowering lowering = lower::lowerToObjects);
/// This one needs the solver, to leave out the paths that no run takes. That no run does is then among the conditions.
/// They end with the first one that fails.
Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::BoundProof &proof,
                        lower::Lowering lowering = lower::lowerToObjects);
/// So does this one, which is for a bound with merged paths.
Conditions conditionsOfUnrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound);
/// And this one. Its conditions are the queries by which a successful check rules paths out.
Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::ShapeProof &proof);

} // namespace unheap::check
