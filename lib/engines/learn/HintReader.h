#pragma once

#include "Ghosts.h"
#include "unheap/engines/learn/Hints.h"

namespace unheap::learn {

/// A hint at one of the cuts that it is about.
struct PlacedHint {
  std::size_t cut;
  ir::Expr formula;
  const frontend::Hint *stated = nullptr;
};

/// The recursive functions, and those that the hints give a postcondition.
std::vector<std::string> functionsToSummarise(const ir::Program &program, const Hints &hints);
bool needsLinkGhosts(const Hints &hints);

/// The hints that can be read in this system, and that no random run breaks. `program` is at the memory level.
std::vector<PlacedHint> plausibleHints(const System &system, const ir::Program &program, const Hints &hints);

} // namespace unheap::learn
