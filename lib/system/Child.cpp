#include "unheap/system/Child.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

namespace unheap::process {
namespace {

using namespace std::chrono_literals;

/// How long a child may take to stop its own children before it is killed.
constexpr Seconds gracePeriod = 500ms;
constexpr std::array endingSignals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU};

struct FrameHeader {
  enum class Kind : std::uint32_t { Message, Error, OutOfMemory };
  Kind kind = Kind::Message;
  ErrorKind errorKind = ErrorKind::Internal;
  std::uint64_t placeBytes = 0; ///< The text of an error starts with its place.
  std::uint64_t bytes = 0;
};

void sendFrame(int descriptor, FrameHeader header, std::string_view text) {
  header.bytes = text.size();
  if (!writeAll(descriptor, {reinterpret_cast<const char *>(&header), sizeof header}) || !writeAll(descriptor, text))
    _exit(EXIT_FAILURE); // Nobody is left to work for.
}

void sendError(int descriptor, const Error &error) {
  sendFrame(descriptor, {FrameHeader::Kind::Error, error.kind(), error.place().size()}, error.place() + error.what());
}

bool hasAction(int signal, sighandler_t handler) {
  struct sigaction action{};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == handler;
}

/// Runs in the new process, which starts with every signal blocked. It must never return into the parent's frames.
[[noreturn]] void liveAsChild(const Child::Body &body, Child::Ending ending, pid_t parent, int descriptor) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, ending == Child::Ending::Forced ? SIGKILL : SIGTERM);
  if (getppid() != parent)
    _exit(EXIT_FAILURE);
  for (int signal : endingSignals)
    std::signal(signal, SIG_DFL);
  // Outside the terminal's process group, touching the terminal would otherwise stop the process for good.
  std::signal(SIGTTIN, SIG_IGN);
  std::signal(SIGTTOU, SIG_IGN);
  if (ending == Child::Ending::Forced) {
    const sigset_t none = signalSet({});
    sigprocmask(SIG_SETMASK, &none, nullptr);
  }
  try {
    body(Channel(descriptor));
  } catch (const Error &error) {
    sendError(descriptor, error);
  } catch (const std::bad_alloc &) {
    sendFrame(descriptor, {FrameHeader::Kind::OutOfMemory}, {});
  } catch (const std::exception &error) {
    sendError(descriptor, Error(ErrorKind::Internal, error.what()));
  } catch (...) {
    sendError(descriptor, Error(ErrorKind::Internal, "an exception of an unknown type"));
  }
  _exit(EXIT_SUCCESS);
}

Seconds toSeconds(timeval time) { return std::chrono::seconds(time.tv_sec) + std::chrono::microseconds(time.tv_usec); }

} // namespace

std::string Exit::describe() const {
  switch (kind) {
  case Kind::Exited:
    return "ended with status " + std::to_string(code);
  case Kind::Signalled:
    return std::string(code == SIGKILL || code == SIGTERM ? "was stopped (" : "crashed (") + strsignal(code) + ")";
  case Kind::Threw:
    return "failed: " + (error->place().empty() ? "" : error->place() + ": ") + error->what();
  case Kind::OutOfTime:
    return "ran out of time";
  case Kind::OutOfMemory:
    return "ran out of memory";
  }
  internalError("a process ended in an unknown way");
}

void Channel::send(std::string_view message) const { sendFrame(descriptor_, {}, message); }

Child::Child(const Body &body, Ending ending) : ending_(ending) {
  // An ignored SIGCHLD, which a program can inherit, makes the system discard the status of children.
  if (hasAction(SIGCHLD, SIG_IGN))
    std::signal(SIGCHLD, SIG_DFL);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    internalError("cannot start a process: " + lastSystemError());
  pipe_ = Descriptor(ends[0]);
  const Descriptor writeEnd(ends[1]);
  fcntl(pipe_.number(), F_SETFL, O_NONBLOCK);

  const pid_t parent = getpid();
  const BlockedSignals blocked(allSignals());
  pid_ = fork();
  if (pid_ < 0)
    internalError("cannot start a process: " + lastSystemError());
  if (pid_ == 0) {
    pipe_.close();
    liveAsChild(body, ending, parent, writeEnd.number());
  }
  setpgid(pid_, pid_); // On both sides, so that the group exists whichever runs first.
}

std::vector<std::string> Child::receive() {
  if (!exit_ && hasEnded())
    reap();
  else
    readPipe();
  return std::exchange(messages_, {});
}

void Child::readPipe() {
  // The number of reads is bounded, so that a child that never stops talking cannot hold up its parent.
  constexpr int mostReads = 32;
  std::array<char, 65536> buffer;
  for (int reads = 0; pipe_ && reads < mostReads; ++reads) {
    const ssize_t count = read(pipe_.number(), buffer.data(), buffer.size());
    if (count < 0)
      break;
    if (count == 0)
      pipe_.close();
    unread_.append(buffer.data(), count);
  }

  std::string_view rest = unread_;
  for (FrameHeader header; rest.size() >= sizeof header;) {
    std::memcpy(&header, rest.data(), sizeof header);
    if (rest.size() - sizeof header < header.bytes)
      break;
    std::string text(rest.substr(sizeof header, header.bytes));
    rest.remove_prefix(sizeof header + header.bytes);
    if (header.kind == FrameHeader::Kind::Message)
      messages_.push_back(std::move(text));
    else if (header.kind == FrameHeader::Kind::Error && header.placeBytes <= text.size())
      thrown_ = {Exit::Kind::Threw, 0,
                 Error(header.errorKind, text.substr(header.placeBytes), text.substr(0, header.placeBytes))};
    else if (header.kind == FrameHeader::Kind::OutOfMemory)
      thrown_ = {Exit::Kind::OutOfMemory};
  }
  unread_.erase(0, unread_.size() - rest.size());
}

bool Child::hasEnded() const {
  siginfo_t info{};
  return waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

void Child::reap() {
  signalGroup(SIGKILL); // The group's number cannot have been reused while its leader is not reaped.
  int status = 0;
  rusage usage{};
  while (wait4(pid_, &status, 0, &usage) < 0 && errno == EINTR) {
  }
  readPipe();
  pipe_.close();
  exit_ = WIFSIGNALED(status) ? Exit{Exit::Kind::Signalled, WTERMSIG(status)}
                              : thrown_.value_or(Exit{Exit::Kind::Exited, WEXITSTATUS(status)});
  exit_->cpuTime = toSeconds(usage.ru_utime) + toSeconds(usage.ru_stime);
}

void Child::signalGroup(int signal) const {
  if (!exit_ && kill(-pid_, signal) != 0)
    kill(pid_, signal);
}

void Child::pause() {
  signalGroup(SIGSTOP);
  paused_ = true;
}

void Child::resume() {
  signalGroup(SIGCONT);
  paused_ = false;
}

void Child::stop() { stopAll(std::array{this}); }

/// Returns those of `signals` that are pending. The caller has blocked them.
sigset_t Child::sleepOn(std::span<Child *const> children, Seconds longest, sigset_t signals) {
  const BlockedSignals blocked(signalSet({SIGCHLD}));
  sigaddset(&signals, SIGCHLD);
  const Descriptor arrivals(signalfd(-1, &signals, SFD_CLOEXEC));
  std::vector<pollfd> watched{{arrivals.number(), POLLIN}};
  for (const Child *child : children) {
    if (child->exit_)
      continue;
    watched.push_back({child->pipe_.number(), POLLIN});
    if (child->hasEnded())
      longest = {};
  }
  const Seconds bounded = std::clamp<Seconds>(longest, 0s, 1h);
  poll(watched.data(), watched.size(), static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(bounded).count()));
  sigset_t pending;
  sigpending(&pending);
  sigandset(&pending, &pending, &signals);
  return pending;
}

void stopAll(std::span<Child *const> children) {
  for (Child *child : children) {
    child->signalGroup(SIGTERM);
    child->resume();
  }
  const auto deadline = Clock::now() + gracePeriod;
  for (Child *child : children) {
    while (!child->exit_) {
      if (child->hasEnded() || (child->ending_ == Child::Ending::Forced && Clock::now() >= deadline)) {
        child->reap();
      } else {
        Child::sleepOn(std::array{child}, gracePeriod / 10, signalSet({}));
        child->readPipe();
      }
    }
  }
}

void waitForAny(std::span<Child *const> children, Seconds longest) {
  sigset_t watched = signalSet({});
  for (int signal : endingSignals)
    if (hasAction(signal, SIG_DFL))
      sigaddset(&watched, signal);
  if (hasAction(SIGTSTP, SIG_DFL))
    sigaddset(&watched, SIGTSTP);

  // A signal that arrives stays pending until the children have been dealt with, and then takes its usual effect.
  std::optional<BlockedSignals> blocked(std::in_place, watched);
  const sigset_t pending = Child::sleepOn(children, longest, watched);
  for (int signal : endingSignals) {
    if (sigismember(&pending, signal) == 1) {
      stopAll(children);
      blocked.reset();
      _exit(128 + signal); // The first process of a container is immune to the signal itself.
    }
  }
  if (sigismember(&pending, SIGTSTP) == 1) {
    for (const Child *child : children)
      if (!child->paused_)
        child->signalGroup(SIGTSTP);
    blocked.reset();
    for (const Child *child : children)
      if (!child->paused_)
        child->signalGroup(SIGCONT);
  }
}

} // namespace unheap::process
