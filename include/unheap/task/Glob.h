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

} // namespace unheap::task
