#include "unheap/support/Stack.h"

#include <llvm/Support/Compiler.h>

#include <algorithm>
#include <cstdint>
#include <exception>
#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#if LLVM_ADDRESS_SANITIZER_BUILD
#include <sanitizer/common_interface_defs.h>
#endif

namespace unheap {
namespace {

struct StackExtent {
  const void *bottom = nullptr;
  std::size_t size = 0;
};

// AddressSanitizer has to be told of each change of stack.
#if LLVM_ADDRESS_SANITIZER_BUILD
void announceSwitch(void **saved, StackExtent to) { __sanitizer_start_switch_fiber(saved, to.bottom, to.size); }
void confirmSwitch(void *saved, StackExtent &from) { __sanitizer_finish_switch_fiber(saved, &from.bottom, &from.size); }
#else
void announceSwitch(void **, StackExtent) {}
void confirmSwitch(void *, StackExtent &) {}
#endif

struct StackedWork {
  const std::function<void()> &work;
  std::exception_ptr thrown;
};

// `makecontext` passes only arguments of the size of an int.
void enterBigStack(unsigned high, unsigned low) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  auto &stacked = *reinterpret_cast<StackedWork *>(std::uint64_t{high} << 32U | low);
  StackExtent caller;
  confirmSwitch(nullptr, caller);
  try {
    stacked.work();
  } catch (...) {
    stacked.thrown = std::current_exception();
  }
  announceSwitch(nullptr, caller);
}

std::size_t bigStackBytes() {
  rlim_t bytes = rlim_t{1} << 30;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      bytes = std::min(bytes, limit.rlim_cur / 8);
  return bytes;
}

} // namespace

void runOnBigStack(const std::function<void()> &work) {
  constexpr std::size_t guardBytes = std::size_t{1} << 20;
  const std::size_t bytes = bigStackBytes();
  void *stack =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (stack == MAP_FAILED) {
    work();
    return;
  }
  mprotect(stack, guardBytes, PROT_NONE);

  StackedWork stacked{work};
  const auto address = reinterpret_cast<std::uint64_t>(&stacked);
  ucontext_t caller{};
  ucontext_t callee{};
  getcontext(&callee);
  callee.uc_stack = {stack, 0, bytes};
  callee.uc_link = &caller;
  makecontext(&callee, reinterpret_cast<void (*)()>(enterBigStack), 2, static_cast<unsigned>(address >> 32U),
              static_cast<unsigned>(address));

  void *saved = nullptr;
  StackExtent extent{stack, bytes};
  announceSwitch(&saved, extent);
  swapcontext(&caller, &callee);
  confirmSwitch(saved, extent);
  munmap(stack, bytes);
  if (stacked.thrown)
    std::rethrow_exception(stacked.thrown);
}

} // namespace unheap
