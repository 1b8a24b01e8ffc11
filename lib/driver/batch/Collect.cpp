#include "unheap/driver/batch/Collect.h"

#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/task/Glob.h"
#include "unheap/task/Task.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <set>

namespace unheap::batch {
namespace {

namespace fs = std::filesystem;

bool isSourceFile(llvm::StringRef path) { return path.ends_with(".c") || path.ends_with(".i"); }
bool isSetFile(llvm::StringRef path) { return path.ends_with_insensitive(".set"); }

fs::path identityOf(const fs::path &path) {
  std::error_code error;
  fs::path canonical = fs::weakly_canonical(path, error);
  return error ? path : canonical;
}

/// A folder may hold YAML of other kinds. A broken task file still counts, so that the batch reports it.
bool looksLikeTask(const std::string &path) {
  try {
    std::string text = readTextFile(path);
    bool isWitness = llvm::StringRef(text).contains("entry_type");
    return llvm::StringRef(text).contains("input_files") && !isWitness;
  } catch (const Error &) {
    return true;
  }
}

/// The C files that a task file accounts for, without their extensions: a task names `x.i`, and `x.c` lies beside it.
std::vector<fs::path> stemsClaimedBy(const std::string &taskFile) {
  std::vector<fs::path> stems{identityOf(taskFile).replace_extension()};
  try {
    for (const std::string &input : task::readTask(taskFile).inputFiles)
      stems.push_back(identityOf(input).replace_extension());
  } catch (const Error &) {
    return stems;
  }
  return stems;
}

class Collector {
public:
  void addPattern(const fs::path &base, const std::string &pattern, const std::string &place) {
    std::vector<std::string> matches = task::expandGlob(base, pattern);
    if (matches.empty())
      throw Error(ErrorKind::Usage, "no file matches '" + pattern + "'", place);
    if (matches.size() > 1 || pattern.find_first_of("*?") != std::string::npos)
      matches = tasksAmong(matches);
    if (matches.empty())
      throw Error(ErrorKind::Usage, "'" + pattern + "' matches no task file, C file or set", place);
    for (const std::string &match : matches)
      addPath(match, place);
  }

  std::vector<std::string> take() { return std::move(tasks_); }

private:
  static bool isFolder(const std::string &path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
  }

  /// Leaves out what a wildcard catches by the way: files of other kinds, and the C files of the task files.
  static std::vector<std::string> tasksAmong(std::vector<std::string> paths) {
    std::erase_if(paths, [](const std::string &path) {
      return !isFolder(path) && !isSetFile(path) && !isSourceFile(path) &&
             !(task::isTaskFile(path) && looksLikeTask(path));
    });
    if (std::ranges::none_of(paths, isSourceFile))
      return paths;
    std::set<fs::path> claimed;
    for (const std::string &path : paths)
      if (task::isTaskFile(path))
        for (fs::path &stem : stemsClaimedBy(path))
          claimed.insert(std::move(stem));
    std::erase_if(paths, [&](const std::string &path) {
      return isSourceFile(path) && claimed.contains(identityOf(path).replace_extension());
    });
    return paths;
  }

  void addPath(const std::string &path, const std::string &place) {
    if (!seen_.insert(identityOf(path)).second)
      return;
    if (isFolder(path))
      addFolder(path, place);
    else if (isSetFile(path))
      addSet(path);
    else if (task::isTaskFile(path) || isSourceFile(path))
      tasks_.push_back(path);
    else
      throw Error(ErrorKind::Usage, "'" + path + "' is not a task file (.yml), a C file (.c, .i) or a set (.set)",
                  place);
  }

  void addFolder(const std::string &folder, const std::string &place) {
    std::vector<std::string> files = task::expandGlob(folder, "**/*");
    std::erase_if(files, [](const std::string &path) { return isFolder(path) || isSetFile(path); });
    for (const std::string &path : tasksAmong(files))
      addPath(path, place);
  }

  void addSet(const std::string &path) {
    std::string text = readTextFile(path);
    unsigned number = 0;
    for (llvm::StringRef line : llvm::split(text, '\n')) {
      ++number;
      line = line.trim();
      if (!line.empty() && !line.starts_with("#") && !line.starts_with("//"))
        addPattern(fs::path(path).parent_path(), line.str(), path + ":" + std::to_string(number) + ":1");
    }
  }

  std::vector<std::string> tasks_;
  std::set<fs::path> seen_;
};

} // namespace

std::vector<std::string> collectTasks(const std::vector<std::string> &arguments) {
  Collector collector;
  for (const std::string &argument : arguments)
    collector.addPattern({}, argument, {});
  std::vector<std::string> tasks = collector.take();
  if (tasks.empty())
    throw Error(ErrorKind::Usage, "no task file or C file found in '" + llvm::join(arguments, "', '") + "'");
  return tasks;
}

} // namespace unheap::batch
