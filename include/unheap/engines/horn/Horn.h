#pragma once

#include "unheap/engines/Engine.h"
#include "unheap/rewrite/encode/Encode.h"

namespace unheap::horn {

/// Spacer on the encoding that the user chose, or else on a portfolio of encodings that suit the properties, the most
/// promising first.
std::vector<engine::Attempt> attempts(ir::PropertySet properties, const std::optional<encode::EncodingOptions> &chosen);

} // namespace unheap::horn
