#pragma once

#include "unheap/rewrite/encode/Code.h"

namespace unheap::encode {

/// Replaces each `AssertTracked` by ordinary accesses and an ordinary assertion, which can fail exactly when it can.
void spellOutTracking(Declarations &declarations);

} // namespace unheap::encode
