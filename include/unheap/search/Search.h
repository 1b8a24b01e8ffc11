#pragma once

#include "unheap/engine/Engine.h"

namespace unheap::search {

/// Random runs, then symbolic execution with deepening bounds. The most promising attempt comes first.
std::vector<engine::Attempt> attempts();

} // namespace unheap::search
