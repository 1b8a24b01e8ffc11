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

/// Adds ghost fields that every store keeps up. They cost the solver more, and so are optional.
///  - `length`: 1 more than that of the object's successor when the link was set, so that it counts to the list's end.
///  - `owner`: the object of another region that was last linked to this one, or to the one before it in its list.
///  - `source`: the object from which this one's data were last read.
void addLinkGhosts(ir::Program &program);

} // namespace unheap::vc
