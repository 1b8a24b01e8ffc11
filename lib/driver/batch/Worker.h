#pragma once

#include "Plan.h"

#include "unheap/system/OutputFile.h"

namespace unheap::batch {

/// What a job may use of the machine.
struct Share {
  unsigned cores = 1;
  std::uint64_t memoryBytes = 0; ///< Unless the configuration has a limit of its own.
};

/// A job's result. Only the batch's own process writes, so that a full disk ends the batch instead of spoiling records.
struct Work {
  Record record;
  std::vector<OutputFile> files;
};

/// These run in the job's process, and throw nothing for a bad task.
Work verifyJob(const Job &job, const BatchOptions &options, Share share);
Work encodeJob(const Job &job);

/// The files that `encodeJob` writes.
std::vector<std::string> encodedFilesOf(const Job &job);
/// A `tasks.set` for each folder of encoded tasks. There is a record for each job.
std::vector<OutputFile> encodedSetsOf(std::span<const Job> jobs, std::span<const Record> records);

/// Notes in the record which of the program's `files` are headers.
void recordHeaders(Record &record, const Job &job, const std::vector<std::string> &files);

} // namespace unheap::batch
