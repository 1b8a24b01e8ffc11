#include "Library.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {

llvm::StringRef plainName(llvm::StringRef name) {
  name.consume_front("__builtin_");
  return name;
}

std::optional<Intrinsic> intrinsicNamed(llvm::StringRef name) {
  using enum Intrinsic;
  std::optional<Intrinsic> builtIn =
      llvm::StringSwitch<std::optional<Intrinsic>>(name)
          .Cases("__builtin_expect", "__builtin_expect_with_probability", "__builtin_assume_aligned", FirstArgument)
          .Cases("__builtin_assume", "__builtin_prefetch", "__builtin_va_end", Ignored)
          .Case("__builtin_trap", Exit)
          .Case("__builtin_unreachable", Unreachable)
          .Case("__builtin_add_overflow", AddOverflow)
          .Case("__builtin_sub_overflow", SubOverflow)
          .Case("__builtin_mul_overflow", MulOverflow)
          .Case("__builtin_va_start", VaStart)
          .Case("__builtin_va_copy", VaCopy)
          .Default(std::nullopt);
  if (builtIn)
    return builtIn;
  return llvm::StringSwitch<std::optional<Intrinsic>>(plainName(name))
      .Cases("reach_error", "__VERIFIER_error", Error)
      .Cases("assert", "__VERIFIER_assert", "sassert", Assert)
      .Cases("assume", "__VERIFIER_assume", "__CPROVER_assume", "assume_abort_if_not", Assume)
      .StartsWith("__VERIFIER_nondet_", Nondet)
      .StartsWith("nondet_", Nondet)
      .Case("nondet", Nondet)
      .Case("__assert_fail", AssertFail)
      .Cases("abort", "exit", "_exit", "_Exit", "quick_exit", Exit)
      .Case("malloc", Malloc)
      .Case("calloc", Calloc)
      .Case("realloc", Realloc)
      .Case("alloca", Alloca)
      .Case("free", Free)
      .Case("memcpy", Memcpy)
      .Case("memmove", Memmove)
      .Case("memset", Memset)
      .Cases("rand", "random", "lrand48", Random)
      .Case("getchar", Getchar)
      .Case("printf", Printf)
      .Case("fprintf", Fprintf)
      .Case("dprintf", Dprintf)
      .Case("sprintf", Sprintf)
      .Case("snprintf", Snprintf)
      .Cases("srand", "srandom", "srand48", Ignored)
      .Cases("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "longjmp", "_longjmp", "siglongjmp", Refused)
      .Cases("thrd_create", "fork", "vfork", "clone", "getcontext", "setcontext", "swapcontext", Refused)
      .StartsWith("pthread_", Refused)
      .Case("__unheap_give_up", GiveUp)
      .Case("__unheap_overflow", Overflow)
      .Case("__unheap_require", Require)
      .Case("__unheap_require_apart", RequireApart)
      .Case("__unheap_require_stream", RequireStream)
      .StartsWith("__unheap_unspecified", Unspecified)
      .Case("__unheap_reads_errno", ReadsErrno)
      .Case("__unheap_static_block", StaticBlock)
      .Default(std::nullopt);
}

unsigned arityOf(Intrinsic intrinsic) {
  using enum Intrinsic;
  switch (intrinsic) {
  case Assert:
  case Assume:
  case Malloc:
  case Alloca:
  case Free:
  case Printf:
    return 1;
  case Calloc:
  case Realloc:
  case Fprintf:
  case Dprintf:
  case Sprintf:
    return 2;
  case Memcpy:
  case Memmove:
  case Memset:
  case Snprintf:
    return 3;
  default:
    return 0;
  }
}

bool noticesOpenResult(llvm::StringRef name, ResultUse use, bool readsErrno) {
  if (name.ends_with("cmp"))
    return use > ResultUse::Sign;
  if (name.starts_with("is") || name == "bsearch")
    return use > ResultUse::Truth;
  return use > ResultUse::None || readsErrno;
}

llvm::StringRef librarySource() {
  // clang-format off
  return
#include "models/common.c.inc"
#include "models/memory.c.inc"
#include "models/strings.c.inc"
#include "models/characters.c.inc"
#include "models/numbers.c.inc"
#include "models/streams.c.inc"
#include "models/formatting.c.inc"
      ;
  // clang-format on
}

} // namespace unheap::frontend
