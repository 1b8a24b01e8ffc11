#include "unheap/frontend/Frontend.h"

#include "Limits.h"
#include "Translation.h"
#include "unheap/support/Error.h"

#include <clang/Basic/Version.h>

#include <cstring>
#include <future>
#include <pthread.h>

namespace unheap::frontend {
namespace {

void runOnLargeStack(std::packaged_task<Program()> &task) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, limits::stackBytes);
  auto run = [](void *argument) -> void * {
    (*static_cast<std::packaged_task<Program()> *>(argument))();
    return nullptr;
  };
  pthread_t thread{};
  int fault = pthread_create(&thread, &attributes, run, &task);
  pthread_attr_destroy(&attributes);
  if (fault != 0)
    throw Error(ErrorKind::Usage, std::string("cannot reserve a stack for the C parser: ") + std::strerror(fault));
  pthread_join(thread, nullptr);
}

} // namespace

Program translate(const FrontendOptions &options, llvm::raw_ostream &diagnostics) {
  std::packaged_task<Program()> task([&] { return Translation(options, diagnostics).run(); });
  runOnLargeStack(task);
  return task.get_future().get();
}

std::string clangVersion() { return CLANG_VERSION_STRING; }

} // namespace unheap::frontend
