#pragma once

#include <llvm/Option/Arg.h>

namespace unheap::frontend {

/// Whether a build's flag is known to leave the meaning of the code alone. `spelling` is the whole flag, as written.
bool isHarmless(const llvm::opt::Arg &argument, llvm::StringRef spelling);

/// Whether the flag is one of these options of Clang's driver, or in one of these groups.
bool isOneOf(const llvm::opt::Arg &argument, std::initializer_list<unsigned> options);

} // namespace unheap::frontend
