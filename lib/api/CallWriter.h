#pragma once

#include "Text.h"
#include "unheap/api/Api.h"

namespace unheap::api {

/// What the code around a call already ensures.
struct CallSite {
  /// The handle that is known to be there, or to be missing if the call creates it.
  std::optional<std::size_t> certain;
  /// A call that ends this handle is to end this one of its variables, and no other handle is in its way.
  std::optional<Slot> ending;
  /// A statement for when the call has handed a block back.
  std::string onBlock;
  bool probes = false;
};

/// Writes one call: the test of its handles, its arguments, its precondition, and what becomes of them all.
void writeCall(const Module &module, const Operation &operation, const CallSite &site, Code &code);

} // namespace unheap::api
