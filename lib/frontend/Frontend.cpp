#include "unheap/frontend/Frontend.h"

#include "Translation.h"
#include "unheap/support/Stack.h"

#include <clang/Basic/Version.h>

namespace unheap::frontend {

Program translate(const FrontendOptions &options, llvm::raw_ostream &diagnostics) {
  Program program;
  runOnBigStack([&] { program = Translation(options, diagnostics).run(); });
  return program;
}

std::string clangVersion() { return CLANG_VERSION_STRING; }

} // namespace unheap::frontend
