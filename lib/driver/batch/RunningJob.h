#pragma once

#include "Worker.h"

#include "unheap/system/Child.h"
#include "unheap/system/Resources.h"

namespace unheap::batch {

/// A job in a process tree of its own, which is measured, and stopped if it overruns.
class RunningJob {
public:
  RunningJob(const Job &job, const BatchOptions &options, Share share);

  const Job &job() const { return job_; }
  process::Child &child() { return child_; }

  void measureMemory(const process::ProcessTable &processes);

  /// The result, once the process has ended in whatever way. It never waits.
  std::optional<Work> poll();

private:
  process::Seconds elapsed() const { return process::Clock::now() - start_; }
  Work workReceived() const;
  bool wasEditedMeanwhile(const std::vector<std::string> &headers) const;

  const Job &job_;
  Share share_;
  process::Clock::time_point start_ = process::Clock::now();
  process::Child child_;
  std::vector<std::string> messages_;
  std::uint64_t peakMemoryBytes_ = 0;
  std::optional<std::string> breach_; ///< The limit at which it was stopped.
};

} // namespace unheap::batch
