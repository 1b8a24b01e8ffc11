#pragma once

#include "unheap/engines/horn/Spacer.h"

namespace unheap::horn {

/// The values that the program draws in the failing run of a derivation. A derivation shows only the states
/// between blocks, so each step is solved again for what happens within it.
std::vector<Integer> inputsIn(const Derivation &derivation, const chc::System &system);

} // namespace unheap::horn
