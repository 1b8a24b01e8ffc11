#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>

namespace unheap::frontend {

/// The functions whose calls become IR statements directly.
enum class Intrinsic {
  // The verifier's own.
  Error,
  Assert,
  Assume,
  Nondet,
  // The C library's.
  AssertFail,
  Exit,
  Malloc,
  Calloc,
  Realloc,
  Alloca,
  Free,
  Memmove,
  Memset,
  Random,
  Getchar,
  Printf,
  Fprintf,
  Sprintf,
  Snprintf,
  Ignored, ///< Changes nothing that the program can see.
  Refused,
  // The compiler's.
  FirstArgument,
  Unreachable,
  AddOverflow,
  SubOverflow,
  MulOverflow,
  VaStart,
  VaCopy,
  // For the models in `librarySource` only.
  GiveUp,
  Unmodelled,
  StaticBlock,
};

/// A name without its `__builtin_`.
llvm::StringRef plainName(llvm::StringRef name);
std::optional<Intrinsic> intrinsicNamed(llvm::StringRef name);
/// The fewest arguments that a call needs.
unsigned arityOf(Intrinsic intrinsic);

/// Models, in C, of the library functions that need loops, and bodies for the intrinsics that are used as callbacks.
llvm::StringRef librarySource();

} // namespace unheap::frontend
