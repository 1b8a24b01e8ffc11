#pragma once

#include "unheap/ir/Program.h"

namespace unheap::vc {

/// Variables and fields that record history for invariants to speak of. The program never reads them.
struct Ghosts {
  /// `COUNTER_before_loopN` and `COUNTER_after_loopN`, around a loop that allocates: they set its objects apart.
  std::vector<ir::VarId> phases;
  /// `rounds_loopN`, which counts a loop's rounds, and `NAME_before_loopN` for each variable that it changes.
  std::vector<ir::VarId> history;
  /// `site`, in a region with several allocations: the number of the one that made the object.
  Table<ir::RegionId, std::optional<ir::FieldId>> sites;
};

Ghosts addGhosts(ir::Program &program);

} // namespace unheap::vc
