#pragma once

#include <llvm/Support/VirtualFileSystem.h>

namespace unheap::frontend {

/// The text with CBMC's quantifiers and `==>` spelt in C, line for line. Nothing if it has none.
std::optional<std::string> withoutCproverSyntax(llvm::StringRef text);

/// Shows each header in that way.
llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>
withoutCproverSyntax(llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> files);

/// The definitions of the macros that such text needs.
llvm::ArrayRef<const char *> cproverMacros();

} // namespace unheap::frontend
