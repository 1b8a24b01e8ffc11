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
  Memcpy,
  Memmove,
  Memset,
  Random,
  Getchar,
  Printf,
  Fprintf,
  Dprintf,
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
  // For the models only: see models/common.c.
  GiveUp,
  Overflow,
  Require,
  RequireApart,
  RequireStream,
  Unspecified,
  ReadsErrno,
  StaticBlock,
};

/// A name without its `__builtin_`.
llvm::StringRef plainName(llvm::StringRef name);
std::optional<Intrinsic> intrinsicNamed(llvm::StringRef name);
/// The fewest arguments that a call needs.
unsigned arityOf(Intrinsic intrinsic);

/// How much of a result the caller looks at.
enum class ResultUse { None, Truth, Sign, Value };
/// Whether a caller can tell the usual result of a library function from the others that the standards allow.
bool noticesOpenResult(llvm::StringRef name, ResultUse use, bool readsErrno);

/// Models, in C, of the library functions that need loops, and bodies for the intrinsics that are used as callbacks.
llvm::StringRef librarySource();

} // namespace unheap::frontend
