#pragma once

#include "unheap/driver/batch/Batch.h"

#include <filesystem>

namespace unheap::batch {

/// One task under one configuration.
struct Job {
  std::string task;
  const Configuration *configuration = nullptr;
  /// Missing when the task cannot be read, and then `blank` already holds the error.
  std::optional<task::Subject> subject;
  /// The record, but for what running it will find.
  Record blank;
  /// A digest of the program, the options, and the files that are known before parsing.
  std::string settings;

  /// The name of its proof, harness and the like within their folders, without an extension.
  std::filesystem::path evidenceStem;
  /// For encoding: the folder of the encoded set, and this task's place in it, without an extension.
  std::filesystem::path encodedFolder;
  std::filesystem::path encodedStem;
};

/// The jobs of the shard, task by task. They point into `options`.
std::vector<Job> planJobs(const BatchOptions &options, Observer &observer);

/// Turns the record into that of a task with no verdict.
void recordError(Record &record, const Error &error, const std::string &diagnostics = {});

/// Absolute and without links, as far as the path exists.
std::filesystem::path resolved(const std::filesystem::path &path);

} // namespace unheap::batch
