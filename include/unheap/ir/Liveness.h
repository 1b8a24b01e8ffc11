#pragma once

#include "unheap/ir/Cfg.h"

namespace unheap::ir {

/// As `liveVariables`, but it spends no time on a variable before the node that `firstNodes` gives for it, and leaves
/// it out there. No edge may lead from that node, or a later one, to an earlier one than that.
Table<NodeId, std::vector<VarId>> liveVariablesFrom(const Program &program, const Cfg &cfg,
                                                    const Table<VarId, NodeId> &firstNodes);

} // namespace unheap::ir
