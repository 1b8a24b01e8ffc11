#include "common/Processes.h"

#include "common/Paths.h"
#include "unheap/support/TextFile.h"

#include <algorithm>
#include <unistd.h>

namespace unheap::test {

process::CommandResult runUnheap(std::vector<std::string> arguments, std::map<std::string, std::string> environment) {
  arguments.insert(arguments.begin(), unheapProgram());
  return process::run({.arguments = std::move(arguments), .environment = std::move(environment)});
}

bool eventually(const std::function<bool()> &condition) {
  const auto deadline = process::Clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (process::Clock::now() > deadline)
      return false;
    usleep(10'000);
  }
  return true;
}

char stateOf(pid_t pid) {
  try {
    const std::string status = readBytes("/proc/" + std::to_string(pid) + "/stat");
    const char state = status.at(status.rfind(')') + 2);
    return state == 'Z' ? 'X' : state;
  } catch (const Error &) {
    return 'X';
  }
}

bool allHaveEnded(const std::vector<pid_t> &pids) {
  return std::all_of(pids.begin(), pids.end(), [](pid_t pid) { return stateOf(pid) == 'X'; });
}

void hang() {
  for (;;)
    pause();
}

} // namespace unheap::test
