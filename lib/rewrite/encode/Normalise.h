#pragma once

#include "unheap/rewrite/encode/Code.h"

namespace unheap::encode {

struct NormalForm {
  bool merge = true;
  /// Off where no run goes on after an invalid read.
  bool spellsOutInvalidReads = true;
  /// Off where a `New` may leave elements uninitialised.
  bool spellsOutElements = true;
};

/// Afterwards every access is to a whole object, and what a `New` leaves out of the rest of its object never matters.
void normalise(Declarations &declarations, const NormalForm &form);

} // namespace unheap::encode
