#pragma once

#include <stdexcept>
#include <string>

namespace unheap {

/// Errors are classified by who must act. The values are the program's exit codes.
enum class ErrorKind {
  Usage = 2,       ///< A wrong option, or a file that cannot be read, understood or written.
  Compilation = 3, ///< The C does not compile or link.
  Unsupported = 4, ///< The C uses something without a translation, or exceeds a stated limit.
  Internal = 70,   ///< A fault in unheap.
};

class Error : public std::runtime_error {
public:
  /// `place` is `file`, `file:line:column`, or empty.
  Error(ErrorKind kind, const std::string &message, std::string place = {})
      : std::runtime_error(message), kind_(kind), place_(std::move(place)) {}

  ErrorKind kind() const { return kind_; }
  const std::string &place() const { return place_; }

  /// The error as a compiler would print it, without the newline.
  std::string diagnostic() const { return (place_.empty() ? "unheap" : place_) + ": error: " + what(); }

private:
  ErrorKind kind_;
  std::string place_;
};

[[noreturn]] inline void internalError(const std::string &message) { throw Error(ErrorKind::Internal, message); }

} // namespace unheap
