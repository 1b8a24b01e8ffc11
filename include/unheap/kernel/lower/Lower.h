#pragma once

#include "unheap/ir/Program.h"

namespace unheap::lower {

struct LoweringOptions {
  /// The checked properties. Each becomes explicit assertions, and no other assertion remains.
  ir::PropertySet properties = ir::defaultProperties;
  /// When valid-deref is not checked: end runs at an access through null, by an `Assume`, instead of going on.
  bool assumeNonNull = false;
  /// When no-overflow is not checked: end runs at a signed overflow, by an `Assume`, instead of going on unbounded.
  bool assumeNoOverflow = false;
  /// The functions that become procedures, in place of being inlined. Only a proof with summaries can use the result.
  std::vector<std::string> summarised;
  bool operator==(const LoweringOptions &) const = default;
};

/// Takes a memory-level program to the object level, with accesses field by field. Every violation of the original is
/// one of the result. The result is the same for sources that differ only in comments and layout. Throws an `Error`
/// past a stated limit.
ir::Program lowerToObjects(ir::Program program, const LoweringOptions &options);

/// `lowerToObjects`, or something that does the same job. What is proved of its result rests on it.
using Lowering = ir::Program (*)(ir::Program, const LoweringOptions &);

} // namespace unheap::lower
