#pragma once

#include "Samples.h"
#include "unheap/kernel/vc/Ownership.h"

namespace unheap::learn {

/// Guesses, the likeliest first, of which variables and fields hold the objects. Each fits all the samples.
std::vector<vc::Ownership> guessOwnerships(const System &system, const Samples &samples);

} // namespace unheap::learn
