#pragma once

#include "unheap/task/Task.h"

namespace unheap::batch {

/// A pattern that matches `path`, and that can be a line of a set or a value in a task file.
std::string globFor(const std::string &path);

/// The text of a task file. The paths in `task` are not made relative to it.
std::string taskFileText(const task::Task &task);

} // namespace unheap::batch
