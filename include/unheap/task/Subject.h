#pragma once

#include "unheap/frontend/Frontend.h"
#include "unheap/task/Task.h"

namespace unheap::task {

/// The INPUT options of the command line, as the user gave them.
struct InputOptions {
  std::vector<std::string> properties; ///< Names or property files.
  std::optional<ir::DataModel> dataModel;
  std::optional<std::string> entry;
  std::optional<std::string> buildDirectory;
  std::vector<std::string> clangArguments;
  bool mallocMayFail = false;
  bool assumePureExternals = false;
  std::optional<std::string> commandWith;
  std::vector<std::string> droppedFlags;
  std::vector<std::string> stubs;
  std::optional<std::string> api;
};

/// A program to translate, and what to check of it.
struct Subject {
  frontend::FrontendOptions frontend;
  ir::PropertySet properties = ir::defaultProperties;
  /// The task's entry for these properties. No verdict may depend on it.
  std::optional<Goal> goal;
  /// The C, task and property files and the compilation database, which no output may replace.
  std::vector<std::string> inputFiles;
};

/// Reads the task and property files. `files` are C files or one task file. When no option names a property,
/// `unlessNamed` is checked, or else the task's first property, or else the default ones. Throws an `Error` for files
/// that cannot be read and for options that contradict each other.
Subject subjectOf(const std::vector<std::string> &files, const InputOptions &options,
                  std::optional<ir::PropertySet> unlessNamed = std::nullopt);

/// What is checked of the subject, as a property file would state it.
Specification specificationOf(const Subject &subject);

} // namespace unheap::task
