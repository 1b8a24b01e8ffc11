#pragma once

#include "unheap/kernel/proof/Proof.h"
#include "unheap/kernel/vc/Logic.h"

// Adds to a program what a proof declares. Each function throws a usage `Error` where the proof does not fit.
namespace unheap::vc {

/// Numbers the events of each kind within each copy of a function, in the order of the program.
class EventCounter {
public:
  unsigned next(const std::string &event, ir::Location location) { return ++counts_[{event, location.call}]; }

private:
  std::map<std::pair<std::string, ir::CallId>, unsigned> counts_;
};

/// For each point, the proof's entry for it, or null. A loop is known by its digest, and else by its number.
using LoopEntries = Table<PointId, const proof::InvariantProof::Loop *>;
LoopEntries matchLoops(const Outline &outline, const proof::InvariantProof &proof);

/// Gives the regions the proof's names, and adds its ghost variables and fields.
void declareGhosts(Outline &outline, const proof::InvariantProof &proof);

/// Inserts the ghost code. It can only read, and set ghosts, so it cannot change a run.
void addGhostCode(Outline &outline, const Logic &logic, const proof::InvariantProof &proof, const LoopEntries &loops);

} // namespace unheap::vc
