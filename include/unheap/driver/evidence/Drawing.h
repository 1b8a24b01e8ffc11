#pragma once

#include "unheap/driver/evidence/Counterexample.h"
#include "unheap/kernel/proof/ShapeProof.h"

namespace unheap::evidence {

/// The richest state at the outermost loop of a proof that the kernel has accepted, if it has states.
std::optional<HeapGraph> graphOf(const proof::ShapeProof &proof);

std::string toGraphviz(const HeapGraph &graph);
/// A picture that needs no other program or file.
std::string toSvg(const HeapGraph &graph);

} // namespace unheap::evidence
