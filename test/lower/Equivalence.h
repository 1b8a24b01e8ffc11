#pragma once

#include "unheap/kernel/lower/Lower.h"

#include <functional>

namespace unheap::test {

using Transformation = std::function<ir::Program(const ir::Program &)>;

/// Runs a memory-level program and its transformation on the same seeded inputs, and describes the first difference in
/// how they end. It compares once as the program is, and once with every integer that it loads made observable.
std::optional<std::string> findDifference(const ir::Program &program, ir::PropertySet properties,
                                          const Transformation &transform, unsigned runs = 20);

/// The same for all of `lowerToObjects`, and for all of `lowerAndOptimise`.
std::optional<std::string> findDifferenceInLowering(const ir::Program &program, ir::PropertySet properties,
                                                    unsigned runs = 20);

inline constexpr ir::PropertySet reachability{ir::Property::UnreachCall};
inline constexpr ir::PropertySet memorySafety{ir::Property::ValidDeref, ir::Property::ValidFree,
                                              ir::Property::ValidMemtrack};
inline constexpr ir::PropertySet cleanup{ir::Property::ValidMemcleanup};
inline constexpr ir::PropertySet allButTracking{ir::Property::UnreachCall, ir::Property::ValidDeref,
                                                ir::Property::ValidFree, ir::Property::ValidMemcleanup,
                                                ir::Property::NoOverflow};

} // namespace unheap::test
