#pragma once

#include "unheap/kernel/step/Heap.h"
#include "unheap/kernel/vc/Outline.h"

#include <set>

namespace unheap::vc {

/// What a part of the program may read and change, with the procedures that it calls.
struct Effects {
  std::set<ir::VarId> reads;
  std::set<ir::VarId> sets;
  std::set<step::FieldRef> writes;
  std::set<ir::RegionId> allocates;
  bool operator==(const Effects &) const = default;
};

using ProcedureEffects = std::map<ir::CallId, Effects>;

/// As a caller sees them, and so without the procedure's frame.
ProcedureEffects effectsOfProcedures(const ir::Program &program, const ir::Cfg &cfg);

Effects effectsOf(const ir::Program &program, const ir::Cfg &cfg, const std::set<ir::NodeId> &nodes,
                  const ProcedureEffects &procedures);

/// The nodes on the ways from a loop's head back to it. They include the entry if the loop has another way in.
std::set<ir::NodeId> bodyOf(const ir::Cfg &cfg, ir::NodeId head);

} // namespace unheap::vc
