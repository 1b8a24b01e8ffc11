#pragma once

#include "unheap/engines/Engine.h"

namespace unheap::shape {

/// Infers inductive predicates for the heap, and relations for the integers that are left. It finds no bugs.
std::vector<engine::Attempt> attempts();

/// The predicates and the states, as people read them.
std::string show(const proof::ShapeProof &proof);

} // namespace unheap::shape
