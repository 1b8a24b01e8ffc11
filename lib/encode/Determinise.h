#pragma once

#include "unheap/encode/Code.h"
#include "unheap/encode/Encode.h"

namespace unheap::encode {

struct Determinised {
  Tuple inputs;       ///< `in`: variables that never change after `prologue`.
  ir::Block prologue; ///< Draws them. It goes before everything else.
  /// A value that can steer a later read, and that `inputs` do not determine.
  std::optional<ir::Location> undetermined;
};

/// Makes every arbitrary value that a read of the heap can follow a function of a few inputs, as far as `mode` allows.
/// Without a mode it changes nothing, and only looks for such a value.
Determinised determinise(Declarations &declarations, std::optional<InputMode> mode);

} // namespace unheap::encode
