#pragma once

#include <string>
#include <vector>

namespace unheap::batch {

/// The task files and C files that the arguments stand for, each once, in the order given. An argument is a task file,
/// a C file, a `.set` file, a folder, or a glob of those. A folder stands for the task files below it, and for the C
/// files that no task file accounts for. Throws a usage `Error` for an argument or a set's line that matches nothing.
std::vector<std::string> collectTasks(const std::vector<std::string> &arguments);

} // namespace unheap::batch
