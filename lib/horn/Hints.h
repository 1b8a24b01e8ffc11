#pragma once

#include "unheap/smt/Horn.h"

namespace unheap::horn {

/// The values that the program draws in the failing run of a derivation. A derivation shows only the states
/// between blocks, so each step is solved again for what happens within it.
std::vector<Integer> inputsIn(const smt::Derivation &derivation, const chc::System &system);

} // namespace unheap::horn
