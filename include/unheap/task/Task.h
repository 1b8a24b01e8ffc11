#pragma once

#include "unheap/ir/Type.h"
#include "unheap/task/Specification.h"

namespace unheap::task {

/// One entry of a task's `properties`.
struct Goal {
  std::string propertyFile;
  /// Whether the property holds. It is for scoring only: no verdict may depend on it.
  std::optional<bool> expectedVerdict;
  /// The part of valid-memsafety that is violated.
  std::optional<ir::Property> subproperty;
};

/// A task-definition file. Its paths are resolved, so that they can be opened from the working directory.
struct Task {
  std::string path;
  std::vector<std::string> inputFiles;
  std::optional<ir::DataModel> dataModel;
  std::vector<Goal> goals;
};

/// Whether the name ends in `.yml` or `.yaml`.
bool isTaskFile(std::string_view path);

/// Throws a usage `Error`, with the place, for a file that is unreadable or malformed or whose inputs are missing.
Task readTask(const std::string &path);
/// The same for the decoded text of the file at `path`.
Task parseTask(std::string_view text, const std::string &path);

/// What a task is checked for in one run.
struct Selection {
  Specification specification;
  /// The task's entry for exactly these properties, if it has one.
  std::optional<Goal> goal;
};

/// Selects `requested`, or the first property that the task lists when `requested` has no properties. A task that
/// lists none is checked for the default properties.
Selection selectGoal(const Task &task, const Specification &requested);

} // namespace unheap::task
