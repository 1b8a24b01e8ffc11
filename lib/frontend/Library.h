#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>
#include <vector>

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
  Abort, ///< Ends the program without running its handlers.
  Malloc,
  Calloc,
  Realloc,
  Alloca,
  Free,
  Memcpy,
  Memmove,
  Memset,
  Random,
  Printf,
  Fprintf,
  Sprintf,
  Snprintf,
  Ignored, ///< Changes nothing that the program can see.
  SetJump,
  LongJump,
  Refused,
  // The compiler's.
  FirstArgument,
  Unreachable,
  AddOverflow,
  SubOverflow,
  MulOverflow,
  VaStart,
  VaCopy,
  Atomic,
  // CBMC's.
  Accessible,
  ObjectSize,
  PointerOffset,
  PointerObject,
  SameObject,
  OverflowTest,
  Uninterpreted,
  Quantifier,
};

/// A name without its `__builtin_`, and without the prefix or suffix by which glibc picks a variant.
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

/// The headers of other verifiers that a harness may include, each with its path.
std::vector<std::pair<llvm::StringRef, llvm::StringRef>> builtInHeaders();

} // namespace unheap::frontend
