#pragma once

#include "Build.h"

namespace unheap::lower {

struct CallGroup {
  std::vector<FunctionId> members; ///< In ascending order.
  std::vector<FunctionId> callees; ///< One for each call that leaves the group.
  bool isRecursive = false;
};

/// The strongly connected components of the functions that the start function can reach, callees first.
std::vector<CallGroup> callGroups(const Program &program);

} // namespace unheap::lower
