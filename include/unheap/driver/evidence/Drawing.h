#pragma once

#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

std::string toGraphviz(const HeapGraph &graph);
/// A picture that needs no other program or file.
std::string toSvg(const HeapGraph &graph);

} // namespace unheap::evidence
