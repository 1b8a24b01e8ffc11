#pragma once

#include "State.h"

namespace unheap::bounded {

/// A condition that can be made to hold, by the choice of new symbols, on each run where a live heap block is reachable
/// neither from the roots nor from a block off the heap. `isFinal` at the program's end, where a pointer that has left
/// its block no longer holds it.
Term losesBlock(const State &state, const std::vector<Value> &roots, Terms &terms, Blocks &blocks, bool isFinal);

} // namespace unheap::bounded
