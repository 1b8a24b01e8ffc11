#include "unheap/frontend/Frontend.h"

#include "annotations/Preconditions.h"
#include "translate/Translation.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/support/Digest.h"
#include "unheap/support/Stack.h"

#include <clang/Basic/Version.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {

Program translate(const FrontendOptions &options, llvm::raw_ostream &diagnostics, Remarks *remarks) {
  Program program;
  runOnBigStack([&] {
    Translation translation(options, diagnostics);
    if (remarks)
      *remarks = remarksOf(translation);
    program = translation.run();
    checkWellFormed(program, "the frontend");
  });
  return program;
}

std::string digestOfSources(const FrontendOptions &options) {
  std::string text = clangVersion();
  runOnBigStack([&] {
    for (const Command &command : commandsFor(options))
      text += llvm::join_items('\0', llvm::join(command.arguments, "\n"), llvm::join(command.warnings, "\n"),
                               Unit::digestOfText(command));
  });
  return digestOf(text);
}

std::string clangVersion() { return CLANG_VERSION_STRING; }

} // namespace unheap::frontend
