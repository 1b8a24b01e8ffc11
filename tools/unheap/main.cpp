#include "Commands.h"
#include "Terminal.h"
#include "unheap/kernel/smt/Solver.h"
#include "unheap/support/Error.h"
#include "unheap/support/Stack.h"
#include "unheap/support/TextFile.h"

#include <csignal>
#include <fcntl.h>
#include <unistd.h>

namespace unheap::tool {
namespace {

constexpr const char *overview = R"(unheap proves C programs that use the heap correct, or finds a bug that runs.

Examples:
  unheap verify list.c                              check assertions and memory accesses
  unheap verify list.c --api list.h                 check every sequence of calls of a module
  unheap verify list.c --harness bug.c              make the compiled program show the bug
  unheap verify list.c --proof list.proof           save the proof ...
  unheap check list.c --proof list.proof            ... and check it again after an edit
  unheap encode list.c --target seahorn -o out.c    rewrite the program without its heap
  unheap batch tasks.set --out results              verify many programs
  unheap report results -o report.html              draw their results
)";

constexpr const char *epilogue = R"('unheap COMMAND --help' lists a command's options.

Exit codes:
  0 safe, or success   10 unsafe   20 unknown   30 safe within --bound
  1 a rejected proof, or a wrong verdict in a batch
  2 usage or I/O error   3 the C does not compile   4 unsupported C   70 internal error)";

std::string versionText() {
  return "unheap " UNHEAP_VERSION "\nClang " + frontend::clangVersion() + "\nZ3 " + smt::z3Version() + "\n";
}

/// Otherwise the first files opened would take the place of closed standard streams, and receive their text.
void occupyClosedStreams() {
  for (int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    if (fcntl(stream, F_GETFD) < 0)
      open("/dev/null", O_RDONLY);
}

int runCommand(std::vector<std::string> arguments) {
  CommandLine commandLine(overview, epilogue, versionText);
  addVerifyCommand(commandLine);
  addDriverCommand(commandLine);
  addCheckCommand(commandLine);
  addEncodeCommand(commandLine);
  addBatchCommand(commandLine);
  addReportCommand(commandLine);
  return commandLine.run(std::move(arguments));
}

int reportError(const Error &error) {
  writeStandardError(toPrintable(error.diagnostic()) + "\n");
  return static_cast<int>(error.kind());
}

int runReportingErrors(const std::vector<std::string> &arguments) {
  try {
    int code = 0;
    runOnBigStack([&] { code = runCommand(arguments); });
    return code;
  } catch (const Error &error) {
    return reportError(error);
  } catch (const std::bad_alloc &) {
    return reportError(Error(ErrorKind::Unsupported, "out of memory"));
  } catch (const std::exception &error) {
    return reportError(Error(ErrorKind::Internal, error.what()));
  }
}

} // namespace
} // namespace unheap::tool

int main(int argc, char **argv) {
  // A closed pipe and a limit on file size are reported as errors of the write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  unheap::tool::occupyClosedStreams();
  const int code = unheap::tool::runReportingErrors({argv + 1, argv + argc});
  std::fflush(nullptr);
  // The static destructors of Clang, LLVM and Z3 would only cost time.
  std::_Exit(code);
}
