#pragma once

#include "unheap/kernel/check/Conditions.h"

namespace unheap::check {

struct Judgement {
  /// The condition that fails, or could not be shown. Nothing when the proof is accepted.
  std::optional<std::string> rejection;
  /// What the accepted proof takes for granted.
  std::vector<ir::Assumption> assumptions;
};

/// Decides whether the proof shows `properties` of a memory-level program. It rebuilds every condition from the program
/// and believes nothing in the proof.
Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof);
Judgement checkBound(const ir::Program &program, ir::PropertySet properties, const proof::BoundProof &proof,
                     lower::Lowering lowering = lower::lowerToObjects);
Judgement checkUnrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound);
Judgement checkShapes(const ir::Program &program, ir::PropertySet properties, const proof::ShapeProof &proof);

/// All that a verdict takes for granted, given what its evidence does.
std::vector<std::string> allAssumptions(const ir::Program &program, ir::PropertySet properties,
                                        const std::vector<std::string> &ofEvidence);

/// What a bound or invariants show, for the verdict.
std::string evidenceOf(const proof::Proof &proof);

/// Asks the solver about each goal, with so much work allowed for it, or with 0 any amount.
Judgement decide(Conditions conditions, unsigned work = 0);

} // namespace unheap::check
