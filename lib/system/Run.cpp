// An outside program runs under a keeper: a child of ours that adopts whatever the program starts, and that clears up
// when the program ends, when it is told to stop, or when its parent dies.

#include "unheap/system/Run.h"

#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"
#include "unheap/system/Resources.h"

#include <llvm/Support/Program.h>

#include <array>
#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

namespace unheap::process {
namespace {

class ScratchFolder {
public:
  ScratchFolder() {
    const char *chosen = std::getenv("TMPDIR");
    const std::string parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string pattern = std::filesystem::absolute(parent) / "unheap-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr)
      throw Error(ErrorKind::Usage, "cannot make a temporary folder: " + lastSystemError(), parent);
    path_ = pattern;
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path &path() const { return path_; }

private:
  std::filesystem::path path_;
};

/// A pipe, and the text that has come through it.
class Capture {
public:
  Capture() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
      internalError("cannot make a pipe: " + lastSystemError());
    readEnd = Descriptor(ends[0]);
    writeEnd = Descriptor(ends[1]);
    fcntl(readEnd.number(), F_SETFL, O_NONBLOCK);
  }

  /// Returns whether there was anything to read.
  bool readSome() {
    constexpr std::size_t keptAtEachEnd = std::size_t{8} << 20;
    std::array<char, 65536> buffer;
    const ssize_t count = read(readEnd.number(), buffer.data(), buffer.size());
    if (count <= 0)
      return false;
    text_.append(buffer.data(), count);
    if (text_.size() > 2 * keptAtEachEnd)
      text_.replace(keptAtEachEnd, keptAtEachEnd / 2, "\n[...]\n");
    return true;
  }

  std::string finish() {
    while (readSome()) {
    }
    return std::move(text_);
  }

  Descriptor readEnd;
  Descriptor writeEnd;

private:
  std::string text_;
};

/// Kills the descendants of this process, until it has no child left.
void killDescendants() {
  while (waitpid(-1, nullptr, WNOHANG) >= 0) {
    for (pid_t pid : ProcessTable().treeOf(getpid()))
      if (pid != getpid())
        kill(pid, SIGKILL);
    waitpid(-1, nullptr, 0);
  }
}

class Keeper {
public:
  Keeper(const Command &command, std::string program, pid_t callerGroup)
      : command_(command), program_(std::move(program)), callerGroup_(callerGroup) {}

  /// The wait status, the output, the errors, and then the name and contents of each result file.
  std::vector<std::string> run() {
    for (const auto &[name, contents] : command_.files)
      writeFile(scratch_.path() / name, contents);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    const pid_t pid = fork();
    if (pid == 0)
      becomeProgram();
    if (pid < 0)
      internalError("cannot start a process: " + lastSystemError());
    const int status = waitForProgram(pid);
    killDescendants();

    if (const std::string cause = launchFailure_.finish(); !cause.empty())
      throw Error(ErrorKind::Usage, "cannot run " + program_ + ": " + cause);
    std::vector<std::string> report{std::to_string(status), output_.finish(), errors_.finish()};
    for (const std::string &name : command_.resultFiles)
      if (std::filesystem::is_regular_file(scratch_.path() / name))
        report.insert(report.end(), {name, readBytes(scratch_.path() / name)});
    return report;
  }

private:
  [[noreturn]] void becomeProgram() const {
    // In the caller's group, the program pauses whenever the caller is paused. The keeper never is.
    setpgid(0, callerGroup_);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int signal : {SIGPIPE, SIGXFSZ})
      std::signal(signal, SIG_DFL);
    const sigset_t none = signalSet({});
    sigprocmask(SIG_SETMASK, &none, nullptr);

    setenv("TMPDIR", scratch_.path().c_str(), 1);
    for (const auto &[name, value] : command_.environment)
      setenv(name.c_str(), value.c_str(), 1);
    std::vector<char *> arguments;
    arguments.reserve(command_.arguments.size() + 1);
    for (const std::string &argument : command_.arguments)
      arguments.push_back(const_cast<char *>(argument.c_str()));
    arguments.push_back(nullptr);

    const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
    dup2(nothing.number(), STDIN_FILENO);
    dup2(output_.writeEnd.number(), STDOUT_FILENO);
    dup2(errors_.writeEnd.number(), STDERR_FILENO);
    if (command_.files.empty() || chdir(scratch_.path().c_str()) == 0)
      execv(program_.c_str(), arguments.data());
    _exit(writeAll(launchFailure_.writeEnd.number(), lastSystemError()) ? 127 : 126);
  }

  int waitForProgram(pid_t pid) {
    const sigset_t signals = signalSet({SIGCHLD, SIGTERM});
    const Descriptor arrivals(signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK));
    int status = 0;
    while (waitpid(pid, &status, WNOHANG) == 0) {
      std::array<pollfd, 3> watched{
          {{arrivals.number(), POLLIN}, {output_.readEnd.number(), POLLIN}, {errors_.readEnd.number(), POLLIN}}};
      poll(watched.data(), watched.size(), -1);
      output_.readSome();
      errors_.readSome();
      if (signalfd_siginfo arrival{};
          read(arrivals.number(), &arrival, sizeof arrival) > 0 && arrival.ssi_signo == SIGTERM)
        kill(pid, SIGKILL);
    }
    return status;
  }

  const Command &command_;
  std::string program_;
  pid_t callerGroup_;
  ScratchFolder scratch_;
  Capture output_;
  Capture errors_;
  Capture launchFailure_;
};

} // namespace

CommandResult run(const Command &command) {
  const std::optional<std::string> program = findProgram(command.arguments.at(0));
  if (!program)
    throw Error(ErrorKind::Usage, "cannot run " + command.arguments[0] + ": there is no such program");

  const pid_t group = getpgrp();
  Child keeper(
      [&](const Channel &channel) {
        const std::vector<std::string> report = Keeper(command, *program, group).run();
        for (const std::string &part : report)
          channel.send(part);
      },
      Child::Ending::Orderly);
  std::vector<std::string> report;
  CommandResult result{supervise(keeper, command.limits, [&](std::string part) { report.push_back(std::move(part)); })};
  if (result.exit.error)
    throw Error(*result.exit.error);
  if (report.size() < 3)
    return result;

  if (const int status = std::stoi(report[0]); result.exit.succeeded()) {
    result.exit.kind = WIFSIGNALED(status) ? Exit::Kind::Signalled : Exit::Kind::Exited;
    result.exit.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  }
  result.output = std::move(report[1]);
  result.errors = std::move(report[2]);
  for (std::size_t i = 3; i + 1 < report.size(); i += 2)
    result.files[report[i]] = std::move(report[i + 1]);
  return result;
}

std::optional<std::string> findProgram(const std::string &name) {
  if (name.empty())
    return std::nullopt;
  const llvm::ErrorOr<std::string> path = llvm::sys::findProgramByName(name);
  std::error_code error;
  if (!path || access(path->c_str(), X_OK) != 0 || !std::filesystem::is_regular_file(*path, error))
    return std::nullopt;
  return std::filesystem::absolute(*path);
}

} // namespace unheap::process
