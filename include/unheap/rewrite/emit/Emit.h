#pragma once

#include "unheap/rewrite/encode/Encode.h"

namespace unheap::emit {

enum class Target { TriCera, SeaHorn, Chc, Normalized };

struct Output {
  std::string text;
  /// For standard error. Each says why the target's "unsafe" may be spurious, or why it may give no answer.
  std::vector<std::string> warnings;
  std::vector<ir::Assumption> assumptions;
};

/// Prints a program that is in normal form for `Normalized`, and at the integer level for the other targets. `origin`
/// says in the heading how it was made. Throws an `Error` for what the target cannot express.
Output print(ir::Program program, Target target, std::string_view origin);

/// The encoding that the target decides best, among those that keep every run.
encode::EncodingOptions defaultEncoding(ir::PropertySet properties, Target target);

/// The whole of `unheap encode`: lowers a memory-level program, encodes it, and prints it for the target. Unless
/// options are `chosen`, it reduces the heap first and uses `defaultEncoding`. Throws an `Error` for what the target
/// cannot express.
Output rewrite(ir::Program program, ir::PropertySet properties, const std::optional<encode::EncodingOptions> &chosen,
               Target target);

} // namespace unheap::emit
