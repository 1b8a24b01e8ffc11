#pragma once

#include "Database.h"
#include "unheap/frontend/Frontend.h"

namespace unheap::frontend {

/// A build's command, as arguments for Clang.
struct BuildFlags {
  std::vector<std::string> arguments;
  /// Those that may bear on the meaning in another way than through the preprocessor.
  std::vector<std::string> dialect;
  std::vector<std::string> dropped; ///< At the user's request.
  std::string foreignCompiler;      ///< The compiler's name, unless it is Clang.
};

/// Passes on every flag but those known to be harmless. Throws an `Error` for a command that cannot be honoured.
BuildFlags buildFlagsOf(const Entry &entry, const std::optional<Relocation> &relocation,
                        const FrontendOptions &options);

} // namespace unheap::frontend
