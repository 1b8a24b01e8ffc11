#include "unheap/task/Glob.h"

#include <algorithm>
#include <fnmatch.h>
#include <span>

namespace unheap::task {
namespace {

namespace fs = std::filesystem;

bool isPresent(const fs::path &path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::vector<fs::directory_entry> entriesOf(const fs::path &folder) {
  std::vector<fs::directory_entry> entries;
  std::error_code error;
  for (fs::directory_iterator it(folder.empty() ? "." : folder, error), end; !error && it != end; it.increment(error))
    entries.push_back(*it);
  return entries;
}

void addMatches(const fs::path &prefix, std::span<const std::string> parts, std::vector<fs::path> &matches) {
  if (parts.empty()) {
    if (isPresent(prefix))
      matches.push_back(prefix);
    return;
  }
  const std::string &part = parts.front();
  if (part.find_first_of("*?[") == std::string::npos) {
    addMatches(prefix / part, parts.subspan(1), matches);
    return;
  }
  bool anyDepth = part == "**" && parts.size() > 1;
  if (anyDepth)
    addMatches(prefix, parts.subspan(1), matches);
  for (const fs::directory_entry &entry : entriesOf(prefix)) {
    fs::path name = entry.path().filename();
    if (fnmatch(part.c_str(), name.c_str(), FNM_PERIOD | FNM_NOESCAPE) != 0)
      continue;
    std::error_code ignored;
    if (!anyDepth)
      addMatches(prefix / name, parts.subspan(1), matches);
    else if (entry.is_directory(ignored) && !entry.is_symlink(ignored))
      addMatches(prefix / name, parts, matches);
  }
}

/// Removes `.` and `name/..`, unless a symbolic link makes that another file.
std::string tidied(const fs::path &path) {
  std::error_code ignored;
  fs::path normal = path.lexically_normal();
  return fs::equivalent(path, normal, ignored) ? normal : path;
}

} // namespace

std::vector<std::string> expandGlob(const fs::path &base, const std::string &pattern) {
  if (pattern.empty() || pattern.find('\0') != std::string::npos)
    return {};
  if (isPresent(base / pattern))
    return {tidied(base / pattern)};

  // Files saved on Windows may separate folders with backslashes.
  std::string portable = pattern;
  std::ranges::replace(portable, '\\', '/');
  fs::path path(portable);
  std::vector<std::string> parts;
  for (const fs::path &part : path.relative_path())
    if (part != "**" || parts.empty() || parts.back() != "**")
      parts.push_back(part);
  constexpr std::size_t maxParts = 256;
  if (parts.size() > maxParts)
    return {};

  std::vector<fs::path> matches;
  addMatches(path.is_absolute() ? path.root_path() : base, parts, matches);
  std::vector<std::string> files(matches.size());
  std::ranges::transform(matches, files.begin(), tidied);
  std::ranges::sort(files);
  files.erase(std::ranges::unique(files).begin(), files.end());
  return files;
}

} // namespace unheap::task
