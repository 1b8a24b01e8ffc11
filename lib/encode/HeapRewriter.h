#pragma once

#include "unheap/encode/Code.h"
#include "unheap/encode/Encode.h"

namespace unheap::encode {

struct HeapSummary {
  Integer accesses = 0;
  bool hasReads = false;
  bool hasUninitialisedElements = false;
};

/// Replaces the heap operations of a program in normal form by the rules that the options choose.
HeapSummary applyRules(Declarations &declarations, const Tuple &inputs, const EncodingOptions &options);

} // namespace unheap::encode
