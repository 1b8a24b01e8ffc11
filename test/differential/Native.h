#pragma once

#include "Generator.h"
#include "unheap/support/Integer.h"

#include <vector>

namespace unheap::differential {

struct NativeCase {
  std::size_t program = 0; ///< An index into the programs.
  std::vector<Integer> inputs;
};

/// Compiles the programs once, with `cc` and AddressSanitizer, and runs each case. A result is `finished` or the name
/// of the first property violated, then a space and the number of inputs read. Throws an `Error` when that cannot be
/// done.
std::vector<std::string> runNatively(const std::vector<GeneratedProgram> &programs,
                                     const std::vector<NativeCase> &cases);

} // namespace unheap::differential
