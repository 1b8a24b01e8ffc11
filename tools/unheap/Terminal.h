#pragma once

#include "unheap/driver/verify/Verify.h"

#include <chrono>

namespace unheap::tool {

/// A message that standard error does not take is lost, for there is nowhere else to say so.
void writeStandardError(std::string_view text);
void warn(const std::string &message);
void showWarnings(const std::vector<verify::Event> &warnings);

/// Whether standard error is a terminal that wants colour.
bool diagnosticsInColour();

/// One line of standard error that is rewritten in place, and erased at the end. It shows only on a terminal.
class StatusLine {
public:
  StatusLine() = default;
  ~StatusLine() { erase(); }
  StatusLine(const StatusLine &) = delete;
  StatusLine &operator=(const StatusLine &) = delete;

  /// Hooks that print Clang's diagnostics, and show the portfolio's progress here.
  verify::Hooks hooks();
  void erase();

private:
  void show(const std::string &text);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool isShown_ = false;
};

} // namespace unheap::tool
