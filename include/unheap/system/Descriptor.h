#pragma once

#include <csignal>
#include <string>
#include <string_view>
#include <utility>

namespace unheap {

/// Owns a file descriptor. A negative number stands for none.
class Descriptor {
public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor &&other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor &operator=(Descriptor &&other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }
  void close();

private:
  int number_ = -1;
};

/// Writes every byte, or returns false with `errno` set. A closed pipe or a limit on file size raises no signal.
[[nodiscard]] bool writeAll(int descriptor, std::string_view bytes);

/// The system's words for `errno`.
std::string lastSystemError();

/// Keeps signals pending while it lives.
class BlockedSignals {
public:
  explicit BlockedSignals(const sigset_t &signals) { sigprocmask(SIG_BLOCK, &signals, &previous_); }
  ~BlockedSignals() { sigprocmask(SIG_SETMASK, &previous_, nullptr); }
  BlockedSignals(const BlockedSignals &) = delete;
  BlockedSignals &operator=(const BlockedSignals &) = delete;

private:
  sigset_t previous_{};
};

sigset_t signalSet(std::initializer_list<int> signals);
sigset_t allSignals();

} // namespace unheap
