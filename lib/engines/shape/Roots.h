#pragma once

#include "Abstraction.h"

namespace unheap::shape {

/// Takes out of the path the variables that a state need not list, and at a call the callers' frames, whose pointers
/// into the callee's heap may become ghosts. Returns what can be reached from the rest.
Addresses keepRoots(Path &path, Graph &graph, bool isCall, const Knowledge &knowledge);

} // namespace unheap::shape
