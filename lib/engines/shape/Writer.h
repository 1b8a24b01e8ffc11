#pragma once

#include "Kinds.h"
#include "unheap/kernel/separation/Text.h"

namespace unheap::shape {

/// The text of a proof with these states, which it numbers anew.
proof::ShapeProof writeProof(Executor &executor, const Kinds &kinds, const std::map<StateId, const State *> &states,
                             const std::vector<Way> &waysFromStart);

} // namespace unheap::shape
