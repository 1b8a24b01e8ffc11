#pragma once

#include "unheap/ir/Cfg.h"

namespace unheap::encode {

/// Whether each node can run more than once.
Table<ir::NodeId, bool> nodesOnCycles(const ir::Cfg &cfg);

} // namespace unheap::encode
