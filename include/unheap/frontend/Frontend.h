#pragma once

#include "unheap/ir/Program.h"

namespace llvm {
class raw_ostream; // NOLINT(readability-identifier-naming)
} // namespace llvm

namespace unheap::frontend {

struct FrontendOptions {
  std::vector<std::string> files;
  std::vector<std::string> clangArguments;
  /// A folder with a compile_commands.json, which gives each file its arguments.
  std::optional<std::string> buildDirectory;
  ir::DataModel dataModel = ir::DataModel::LP64;
  std::string entry = "main";
  bool mallocMayFail = false;
  /// A function without a body returns any value and changes nothing, instead of making the verdict unknown.
  bool assumePureExternals = false;
  /// Set pointer variables and temporaries to null where they die, so that they hold no block for valid-memtrack.
  bool clearDeadPointers = false;
  /// A signed left shift wraps, as GCC and Clang define it, instead of overflowing. Set this unless no-overflow is
  /// checked, or a proof would assume away every run that computes `1 << 31`.
  bool wrapSignedShifts = false;
};

/// Parses and links the files into a memory-level program. Clang's diagnostics go to `diagnostics`. Throws an `Error`
/// for a file that cannot be read, C that does not compile, or a construct without a translation.
ir::Program translate(const FrontendOptions &options, llvm::raw_ostream &diagnostics);

std::string clangVersion();

} // namespace unheap::frontend
