#pragma once

#include "unheap/encode/Encode.h"

namespace unheap::emit {

enum class Target { TriCera, SeaHorn, Chc, Normalized };

struct Output {
  std::string text;
  /// For standard error. Each says why the target's "unsafe" may be spurious.
  std::vector<std::string> warnings;
  std::vector<std::string> assumptions;
};

/// The whole of `unheap encode`: lowers a memory-level program, encodes it, and prints it for the target. Throws an
/// `Error` for what the target cannot express.
Output rewrite(const ir::Program &program, ir::PropertySet properties, encode::EncodingOptions options, Target target);

} // namespace unheap::emit
