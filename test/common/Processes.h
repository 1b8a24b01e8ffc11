#pragma once

#include "unheap/system/Run.h"

namespace unheap::test {

/// Runs the built `unheap` to its end.
process::CommandResult runUnheap(std::vector<std::string> arguments,
                                 std::map<std::string, std::string> environment = {});

/// Waits, for up to a minute, until the condition holds. Returns whether it does.
bool eventually(const std::function<bool()> &condition);

/// The letter by which Linux gives a process's state, such as `T` for stopped. A process that has ended has `X`.
char stateOf(pid_t pid);
bool allHaveEnded(const std::vector<pid_t> &pids);

[[noreturn]] void hang();

} // namespace unheap::test
