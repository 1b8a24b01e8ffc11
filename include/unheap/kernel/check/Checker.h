#pragma once

#include "unheap/kernel/proof/Proof.h"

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

Judgement checkBound(const ir::Program &program, ir::PropertySet properties, const proof::BoundProof &proof);
Judgement checkHorn(const ir::Program &program, ir::PropertySet properties, const proof::HornProof &proof);
Judgement checkInvariants(const ir::Program &program, ir::PropertySet properties, const proof::InvariantProof &proof);

} // namespace unheap::check
