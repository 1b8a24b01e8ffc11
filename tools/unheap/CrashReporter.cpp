#include "CrashReporter.h"

#include "Terminal.h"
#include "unheap/support/Error.h"

#include <llvm/Support/ErrorHandling.h>

#include <csignal>
#include <new>
#include <unistd.h>

namespace unheap::tool {
namespace {

[[noreturn]] void exitWith(ErrorKind kind, std::string_view message) {
  writeStandardError(message);
  _exit(static_cast<int>(kind));
}

[[noreturn]] void exitOutOfMemory() { exitWith(ErrorKind::Unsupported, "unheap: error: out of memory\n"); }

void useStack(const stack_t &stack) { sigaltstack(&stack, nullptr); }

} // namespace

CrashReporter::CrashReporter() {
  useStack({stack_.data(), 0, stack_.size()});
  struct sigaction action{};
  action.sa_flags = SA_ONSTACK;
  action.sa_handler = [](int) {
    exitWith(ErrorKind::Internal, "unheap: error: crashed while rewriting the program\n");
  };
  for (int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL})
    sigaction(signal, &action, nullptr);
  // Clang is built without exceptions, so a failed allocation cannot be left to unwind.
  llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { exitOutOfMemory(); });
  std::set_new_handler(exitOutOfMemory);
}

CrashReporter::~CrashReporter() { useStack({nullptr, SS_DISABLE, 0}); }

} // namespace unheap::tool
