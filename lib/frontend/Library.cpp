#include "Library.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {

llvm::StringRef plainName(llvm::StringRef name) {
  for (llvm::StringRef prefix : {"__builtin_", "__isoc99_", "__isoc23_", "_IO_"})
    name.consume_front(prefix);
  name.consume_back("_unlocked");
  return name;
}

std::optional<Intrinsic> intrinsicNamed(llvm::StringRef name) {
  using enum Intrinsic;
  std::optional<Intrinsic> builtIn =
      llvm::StringSwitch<std::optional<Intrinsic>>(name)
          .Cases("__builtin_expect", "__builtin_expect_with_probability", "__builtin_assume_aligned", FirstArgument)
          .Cases("__builtin_assume", "__builtin_prefetch", "__builtin_va_end", Ignored)
          .Case("__builtin_trap", Abort)
          .Case("__builtin_unreachable", Unreachable)
          .Cases("__atomic_thread_fence", "__atomic_signal_fence", "__sync_synchronize", Ignored)
          .Cases("__c11_atomic_thread_fence", "__c11_atomic_signal_fence", Ignored)
          .Cases("__atomic_test_and_set", "__atomic_clear", Atomic)
          .StartsWith("__sync_", Atomic)
          .Case("__builtin_va_start", VaStart)
          .Case("__builtin_va_copy", VaCopy)
          .Default(std::nullopt);
  if (builtIn)
    return builtIn;
  if (name.starts_with("__builtin_") && name.ends_with("_overflow"))
    return name.contains("add") ? AddOverflow : name.contains("sub") ? SubOverflow : MulOverflow;
  return llvm::StringSwitch<std::optional<Intrinsic>>(plainName(name))
      .Cases("reach_error", "__VERIFIER_error", "klee_abort", "klee_report_error", Error)
      .Cases("assert", "__VERIFIER_assert", "sassert", "klee_assert", Assert)
      .Cases("__CPROVER_assert", "__CPROVER_precondition", "__CPROVER_postcondition", Assert)
      .Cases("assume", "__VERIFIER_assume", "__CPROVER_assume", "assume_abort_if_not", Assume)
      .Cases("klee_assume", "__SEA_assume", Assume)
      .Case("__VERIFIER_nondet_memory", std::nullopt)
      .StartsWith("__VERIFIER_nondet_", Nondet)
      .StartsWith("nondet_", Nondet)
      .StartsWith("nd_", Nondet)
      .StartsWith("sea_nd_", Nondet)
      .Cases("nondet", "nd", Nondet)
      .Case("__assert_fail", AssertFail)
      .Case("exit", Exit)
      .Cases("abort", "_exit", "_Exit", "quick_exit", Abort)
      .Case("malloc", Malloc)
      .Case("calloc", Calloc)
      .Case("realloc", Realloc)
      .Case("alloca", Alloca)
      .Case("free", Free)
      .Case("memcpy", Memcpy)
      .Case("memmove", Memmove)
      .Case("memset", Memset)
      .Cases("rand", "random", "lrand48", Random)
      .Case("printf", Printf)
      .Case("fprintf", Fprintf)
      .Case("sprintf", Sprintf)
      .Case("snprintf", Snprintf)
      .Cases("srand", "srandom", "srand48", Ignored)
      .Cases("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", SetJump)
      .Cases("longjmp", "_longjmp", "siglongjmp", LongJump)
      .Cases("pthread_create", "thrd_create", "fork", "vfork", "clone", Refused)
      .Cases("__CPROVER_r_ok", "__CPROVER_w_ok", "__CPROVER_rw_ok", "sea_is_dereferenceable", Accessible)
      .Cases("__CPROVER_OBJECT_SIZE", "__CPROVER_object_size", ObjectSize)
      .Case("__CPROVER_POINTER_OFFSET", PointerOffset)
      .Case("__CPROVER_POINTER_OBJECT", PointerObject)
      .Case("__CPROVER_same_object", SameObject)
      .Cases("__CPROVER_overflow_plus", "__CPROVER_overflow_minus", "__CPROVER_overflow_mult", OverflowTest)
      .StartsWith("__CPROVER_uninterpreted_", Uninterpreted)
      .Cases("__unheap_forall", "__unheap_exists", Quantifier)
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
  case SetJump:
  case Accessible:
  case ObjectSize:
  case PointerOffset:
  case PointerObject:
  case Quantifier:
    return 1;
  case Calloc:
  case Realloc:
  case Fprintf:
  case Sprintf:
  case LongJump:
  case SameObject:
  case OverflowTest:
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
#include "models/bits.c.inc"
#include "models/wide.c.inc"
#include "models/floats.c.inc"
#include "models/descriptors.c.inc"
#include "models/streams.c.inc"
#include "models/formatting.c.inc"
#include "models/printing.c.inc"
#include "models/scanning.c.inc"
#include "models/process.c.inc"
#include "models/threads.c.inc"
#include "models/harnesses.c.inc"
      ;
  // clang-format on
}

std::vector<std::pair<llvm::StringRef, llvm::StringRef>> builtInHeaders() {
  return {{
              "klee/klee.h",
#include "headers/klee.h.inc"
          },
          {
              "seahorn/seahorn.h",
#include "headers/seahorn.h.inc"
          }};
}

} // namespace unheap::frontend
