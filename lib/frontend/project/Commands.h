#pragma once

#include "Relocation.h"
#include "unheap/frontend/Frontend.h"

namespace unheap::frontend {

/// How to compile one file.
struct Command {
  std::string file; ///< As the user spelt it.
  std::vector<std::string> arguments;
  /// The one that the user chose. Without one, the arguments decide.
  std::optional<ir::DataModel> dataModel;

  /// The rest is from a compilation database.
  std::string directory; ///< What relative paths in the arguments start from; empty for the current folder.
  /// The build's name for the file, if it has one. Behind a link, it decides where quoted headers are looked for.
  std::string builtPath;
  std::optional<Relocation> relocation;
  std::string foreignCompiler; ///< The build's compiler, unless that is Clang.
  bool undoesNdebug = false;
  bool holdsStubs = false; ///< Its functions take the place of any others of their names.
  std::vector<std::string> warnings;

  std::optional<std::string> text; ///< For a file that is not on the disk.
  std::optional<std::string> apiHeader;
};

/// Whether an entry of `FrontendOptions::stubs` is NAME=FUNCTION, and no file.
bool isReplacement(llvm::StringRef stub);

/// One command for each input file, or for each C file of the compilation database when no file is named.
std::vector<Command> commandsFor(const FrontendOptions &options);

} // namespace unheap::frontend
