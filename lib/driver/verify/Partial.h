#pragma once

#include "Sites.h"
#include "Variant.h"

namespace unheap::verify {

/// Whether a proof of one check could be easier than one of the whole problem.
bool hasParts(const engine::Problem &problem, const std::vector<Site> &sites);

/// The checks of a problem that no engine has decided, as far as each can be proved alone.
std::vector<Check> proveParts(const engine::Problem &problem, std::vector<Site> sites, const Prober &prober);

} // namespace unheap::verify
