#pragma once

#include "Rules.h"

namespace unheap::encode {

struct HeapSummary {
  Integer accesses = 0;
  bool hasReads = false;
  bool hasUninitialisedElements = false;
};

/// Replaces the heap operations of a program in normal form by the rules that the options choose.
HeapSummary applyRules(Declarations &declarations, const RunIdentity &identity, const EncodingOptions &options);

} // namespace unheap::encode
