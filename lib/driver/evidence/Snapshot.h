#pragma once

#include "Wording.h"
#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

/// The user's variables and the blocks nearest to them, or to `culprit` when that is not 0.
HeapGraph snapshot(const ir::Program &program, const interp::State &state, const Namer &namer, interp::BlockId culprit);

} // namespace unheap::evidence
