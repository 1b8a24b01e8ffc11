#pragma once

#include <string>

namespace unheap::api {

/// Lines of C, with their indentation.
class Code {
public:
  explicit Code(unsigned depth = 0) : depth_(depth) {}

  void line(const std::string &text) { text_ += std::string(2 * std::size_t{depth_}, ' ') + text + "\n"; }
  void open(const std::string &head) {
    line(head.empty() ? "{" : head + " {");
    ++depth_;
  }
  void close(const std::string &tail = "") {
    --depth_;
    line("}" + tail);
  }
  /// Closes a block and opens the next, as for `else`.
  void reopen(const std::string &head) {
    close(" " + head + " {");
    ++depth_;
  }
  /// A statement that runs only if the condition holds. An empty one always does.
  void guarded(const std::string &condition, const std::string &statement) {
    if (!condition.empty())
      line("if (" + condition + ")");
    line((condition.empty() ? "" : "  ") + statement);
  }

  const std::string &text() const { return text_; }

private:
  unsigned depth_;
  std::string text_;
};

/// The directives with which a driver starts, for a file at `path`. Throws a usage `Error` for a header whose name no
/// directive can have.
std::string includeLines(const std::string &header, const std::string &path);

/// Text that can neither end a comment nor continue its line.
std::string inComment(const std::string &text);

} // namespace unheap::api
