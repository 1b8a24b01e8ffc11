#pragma once

#include "unheap/frontend/Pattern.h"

#include <map>

namespace clang {
class FunctionDecl;
} // namespace clang

namespace unheap::frontend {

/// A precondition in C. ACSL computes with unbounded integers, so its comparisons are spelt so that nothing wraps.
struct Condition {
  /// For a caller that may be wrong. It reads what must be valid.
  Pattern check;
  /// For a caller that makes its arguments valid, with the number of elements of each buffer, and 0 for a string.
  Pattern guard;
  std::map<unsigned, Pattern> extents;
  /// Whether some arithmetic of 64 bits had to be left as C does it.
  bool mayWrap = false;
};

/// Takes a function that only returns what `predicateInC` gave. Throws an `Error` without a place.
Condition conditionOf(const clang::FunctionDecl &draft);

} // namespace unheap::frontend
