#pragma once

#include "unheap/support/Error.h"
#include "unheap/system/Descriptor.h"

#include <chrono>
#include <functional>
#include <optional>
#include <span>
#include <sys/types.h>
#include <vector>

namespace unheap::process {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// How a process ended.
struct Exit {
  enum class Kind {
    Exited,      ///< By itself, with `code` as its status.
    Signalled,   ///< By the signal `code`.
    Threw,       ///< Its function threw `error`.
    OutOfTime,   ///< It was stopped at its limit.
    OutOfMemory, ///< It was stopped at its limit, or an allocation failed.
  };
  Kind kind = Kind::Exited;
  int code = 0;
  std::optional<Error> error;
  Seconds cpuTime{}; ///< With that of the descendants that it waited for.

  bool succeeded() const { return kind == Kind::Exited && code == 0; }
  /// Completes a sentence about the process, as in "crashed (Segmentation fault)".
  std::string describe() const;
};

/// A child's way to its parent. Messages are any bytes, and arrive whole and in order.
class Channel {
public:
  explicit Channel(int descriptor) : descriptor_(descriptor) {}
  void send(std::string_view message) const;

private:
  int descriptor_;
};

/// A function that runs in a forked copy of this process, in a process group of its own. Neither it nor what it starts
/// through this library outlives this object or this process, however they end.
class Child {
public:
  using Body = std::function<void(const Channel &)>;

  enum class Ending {
    Forced, ///< It is killed.
    /// It is sent SIGTERM and waited for. The body starts with all signals blocked, and must watch for that one.
    Orderly,
  };

  /// Throws an `Error` when the system has no process to give.
  explicit Child(const Body &body, Ending ending = Ending::Forced);
  ~Child() { stop(); }
  Child(const Child &) = delete;
  Child &operator=(const Child &) = delete;

  pid_t pid() const { return pid_; }

  /// The messages that have arrived since the last call. It never waits.
  std::vector<std::string> receive();
  /// Set once `receive` has returned the last message of a child that has ended, and by `stop`.
  const std::optional<Exit> &exit() const { return exit_; }

  void pause();
  void resume();
  bool isPaused() const { return paused_; }

  /// Ends the process and its descendants, and waits until they are gone.
  void stop();

  friend void stopAll(std::span<Child *const> children);
  friend void waitForAny(std::span<Child *const> children, Seconds longest);

private:
  void signalGroup(int signal) const;
  bool hasEnded() const;
  void readPipe();
  void reap();
  static sigset_t sleepOn(std::span<Child *const> children, Seconds longest, sigset_t signals);

  pid_t pid_ = 0;
  Ending ending_;
  Descriptor pipe_;
  std::string unread_;
  std::vector<std::string> messages_;
  std::optional<Exit> thrown_;
  std::optional<Exit> exit_;
  bool paused_ = false;
};

/// `stop`, for all at once.
void stopAll(std::span<Child *const> children);

/// Sleeps until one of the children has something to `receive` or has ended, or for `longest`. It may return early.
/// Meanwhile, a signal that would end this process stops the children first, and Ctrl-Z suspends them too.
void waitForAny(std::span<Child *const> children, Seconds longest);

} // namespace unheap::process
