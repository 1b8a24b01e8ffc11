#pragma once

#include "unheap/kernel/vc/System.h"

namespace unheap::vc {

/// The claim that at each loop head, every live heap object can be reached from that loop's owners, or from a live
/// object that is not on the heap, along the owning fields of live objects.
struct Ownership {
  std::vector<std::vector<ir::Root>> owners;
  std::vector<FieldRef> fields;
};

/// The variables that may hold objects at a loop head.
std::vector<ir::Root> rootsAt(const System &system, std::size_t cut);
/// The fields that may hold objects.
std::vector<FieldRef> addressFields(const Logic &logic);

/// Conditions, without reachability in them, under which a step keeps the claim and passes its `AssertTracked`s.
std::vector<Obligation> ownershipObligations(const System &system, const Step &step, const Ownership &ownership);

} // namespace unheap::vc
