#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace unheap::task {

/// The paths that match `pattern`, sorted. A relative pattern starts from `base`, whose own characters are never
/// wildcards. `*`, `?` and `[...]` match within a name, and `**` matches any depth of folders. A pattern that is the
/// name of an existing file means that file.
std::vector<std::string> expandGlob(const std::filesystem::path &base, const std::string &pattern);

} // namespace unheap::task
