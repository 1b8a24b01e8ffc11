#pragma once

#include "Graph.h"

namespace unheap::shape {

/// The nodes and structures at which a list goes over from one phase to the next, unless there are too many.
Addresses startsOfPhases(Path &path, const Graph &graph, const Grammar &grammar);
/// Tells the states apart whose lists have the same form and other phases.
llvm::hash_code hashOfPhase(Path &path, Address address);

} // namespace unheap::shape
