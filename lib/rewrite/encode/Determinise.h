#pragma once

#include "Rules.h"

namespace unheap::encode {

struct Determinised {
  RunIdentity run;
  ir::Block prologue; ///< Draws the inputs. It goes before everything else.
  /// A value that can steer a later read, and that `run` does not determine.
  std::optional<ir::Location> undetermined;
};

/// Makes every arbitrary value that a read of the heap can follow a function of a few inputs, as far as `mode` allows.
/// Without a mode it changes nothing, and only looks for such a value.
Determinised determinise(Declarations &declarations, std::optional<InputMode> mode);

} // namespace unheap::encode
