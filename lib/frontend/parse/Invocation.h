#pragma once

#include "project/Commands.h"

#include <clang/Frontend/CompilerInstance.h>

namespace unheap::frontend {

/// A folder of headers that exist only in memory.
inline constexpr llvm::StringLiteral builtInFolder = "/unheap-built-in";

/// Readies Clang to read `text` as the file at `path`, and returns the target's data model. Throws an `Error` for
/// arguments that Clang rejects, and for a target or a dialect that the translation does not model.
ir::DataModel prepareCompiler(clang::CompilerInstance &instance, const Command &command, llvm::StringRef path,
                              std::unique_ptr<llvm::MemoryBuffer> text, llvm::raw_ostream &diagnostics);

[[noreturn]] void refuseFlag(const Command &command, llvm::StringRef name, const std::string &place);

/// Whether the machine's own C library was not written for this target.
bool isForeign(const llvm::Triple &target);

/// The folder of the machine's headers that depend on its processor.
std::string hostHeaderFolder();

} // namespace unheap::frontend
