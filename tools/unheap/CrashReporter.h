#pragma once

#include <vector>

namespace unheap::tool {

/// For a command that runs Clang in the main process, where nothing else would report a crash.
class CrashReporter {
public:
  CrashReporter();
  ~CrashReporter();
  CrashReporter(const CrashReporter &) = delete;
  CrashReporter &operator=(const CrashReporter &) = delete;

private:
  std::vector<char> stack_ = std::vector<char>(65536);
};

} // namespace unheap::tool
