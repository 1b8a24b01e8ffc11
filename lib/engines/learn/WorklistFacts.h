#pragma once

#include "Ghosts.h"
#include "Kinds.h"
#include "Language.h"

namespace unheap::learn {

/// That a worklist visits all that can be reached. No clause can speak of reachability, but the ghost `owner` names an
/// object's entry in the list, and a freed entry means that the object is done and its successors have entries.
std::vector<Cube> worklistFacts(const System &system, const Kinds &kinds, const Language &language);

} // namespace unheap::learn
