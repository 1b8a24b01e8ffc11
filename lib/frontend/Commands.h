#pragma once

#include "unheap/frontend/Frontend.h"

namespace unheap::frontend {

/// How to compile one file.
struct Command {
  std::string file; ///< As the user spelt it.
  std::vector<std::string> arguments;
  std::string directory; ///< What relative paths in the arguments start from; empty for the current folder.
};

/// One command for each input file, or for each C file of the compilation database when no file is named.
std::vector<Command> commandsFor(const FrontendOptions &options);

} // namespace unheap::frontend
