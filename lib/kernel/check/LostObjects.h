#pragma once

#include "unheap/kernel/step/Heap.h"

namespace unheap::check {

/// The state at some point of one path, where the number of objects is known.
struct PathState {
  const step::Fields &fields;
  const step::Heap &heap;
  std::size_t updates; ///< Those of the heap that had happened by then.
  const Table<ir::RegionId, std::int64_t> &counts;
};

/// A condition that some run meets exactly if a live heap object is out of the reach of these roots. `freshCondition`
/// gives a new unknown.
ir::Expr losesObject(const PathState &state, const std::vector<ir::Root> &roots,
                     llvm::function_ref<ir::Expr()> freshCondition);

} // namespace unheap::check
