#pragma once

#include "unheap/frontend/Remarks.h"
#include "unheap/ir/Program.h"

#include <set>

namespace llvm {
class raw_ostream; // NOLINT(readability-identifier-naming)
} // namespace llvm

namespace unheap::frontend {

struct FrontendOptions {
  std::vector<std::string> files;
  std::vector<std::string> clangArguments;
  /// A folder with a compile_commands.json, which gives each file its arguments.
  std::optional<std::string> buildDirectory;
  /// Of several commands that build one file, the one that contains this text counts.
  std::optional<std::string> commandWith;
  /// Patterns, as for the shell, of the build's flags to leave out.
  std::vector<std::string> droppedFlags;
  /// Without one, it is that of the target that the arguments name, or of the machine.
  std::optional<ir::DataModel> dataModel;
  /// C files whose functions take the place of any others of their names, and replacements of the form NAME=FUNCTION.
  std::vector<std::string> stubs;
  /// Without a `main`, this default stands for a libFuzzer entry point.
  std::string entry = "main";
  bool mallocMayFail = false;
  /// A function without a body returns any value and changes nothing, instead of making the verdict unknown.
  bool assumePureExternals = false;
  /// Set pointer variables and temporaries to null where they die, so that they hold no block for valid-memtrack.
  bool clearDeadPointers = false;
  /// A signed left shift wraps, as GCC and Clang define it, instead of overflowing. Set this unless no-overflow is
  /// checked, or a proof would assume away every run that computes `1 << 31`.
  bool wrapSignedShifts = false;
  /// Which of `reach_error`, `__VERIFIER_error` and `assert` violate unreach-call. None stands for all. Any other one
  /// runs its body, or ends the run if it has none.
  std::set<std::string> errorCalls;
  /// Set this only if unreach-call is checked. Otherwise a precondition that fails would end the run.
  bool checksPreconditions = true;
  /// The header of `--api`, and the text of a further file, which is compiled like the first.
  std::optional<std::string> api, driver;
};

/// Parses and links the files into a memory-level program. Clang's diagnostics go to `diagnostics`. Throws an `Error`
/// for a file that cannot be read, C that does not compile, or a construct without a translation.
ir::Program translate(const FrontendOptions &options, llvm::raw_ostream &diagnostics, Remarks *remarks = nullptr);

/// A digest of all that `translate` would read now: each file's flags, its headers and what the preprocessor makes of
/// them. Throws an `Error` for a compilation database that cannot be honoured.
std::string digestOfSources(const FrontendOptions &options);

std::string clangVersion();

} // namespace unheap::frontend
