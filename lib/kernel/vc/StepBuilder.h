#pragma once

#include "unheap/kernel/vc/System.h"

namespace unheap::vc {

/// Executes symbolically, merging paths, from a loop head or else from the start.
Step buildStep(const System &system, std::optional<std::size_t> source);

} // namespace unheap::vc
