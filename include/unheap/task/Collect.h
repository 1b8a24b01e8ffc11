#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace unheap::task {

/// The paths that match `pattern`, sorted. A relative pattern starts from `base`, whose own characters are never
/// wildcards. `*`, `?` and `[...]` match within a name, and `**` matches any depth of folders. A pattern that is the
/// name of an existing file means that file.
std::vector<std::string> expandGlob(const std::filesystem::path &base, const std::string &pattern);

/// A pattern that matches `path`, and that can be a line of a set or a value in a task file.
std::string globFor(const std::string &path);

/// The task files and C files that the arguments stand for, each once, in the order given. An argument is a task file,
/// a C file, a `.set` file, a folder, or a glob of those. A folder stands for the task files below it, and for the C
/// files that no task file accounts for. Throws a usage `Error` for an argument or a set's line that matches nothing.
std::vector<std::string> collectTasks(const std::vector<std::string> &arguments);

} // namespace unheap::task
