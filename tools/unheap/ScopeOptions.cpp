#include "ScopeOptions.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::tool {

void addReachOption(const Command &command, verify::VerifyOptions &options) {
  command.flag("--require-reached", options.requireReached,
               "Answer unknown if a proof covers a check that no run reaches");
}

void addScopeOptions(const Command &command, verify::VerifyOptions &options) {
  const Command::Reader readBound = [&options](const std::string &text) {
    if (!llvm::to_integer(text, options.bound.emplace(), 10))
      throw Error(ErrorKind::Usage, "'" + text + "' is not a whole number");
  };
  command.value("--bound", "N", readBound, "Check only the runs of up to N rounds of each loop and N nested calls");
  addReachOption(command, options);
}

} // namespace unheap::tool
