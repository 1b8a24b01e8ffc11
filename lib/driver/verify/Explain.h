#pragma once

#include "Job.h"

namespace unheap::verify {

/// What stood in the way of a portfolio, besides what each job knows.
struct Obstacles {
  bool timedOut = false;
  unsigned killedForMemory = 0;
  std::uint64_t memoryLimitBytes = 0;
  std::optional<Event> invalidAccess;
};

/// The unknown verdict of jobs that have all ended, with a reason and advice. When every job refused the program, it
/// throws that refusal instead.
Verdict explainUnknown(const Setting &setting, const std::vector<Job> &jobs, const Obstacles &obstacles);

/// The reasons that name a limit.
std::string timeoutReason(double seconds);
std::string memoryReason(std::uint64_t limitBytes);

bool hasNothingToCheck(const engine::Problem &problem);
/// Says so when no statement of the program could violate the properties, or none is an assertion.
std::optional<std::string> noteOnNothingToCheck(const engine::Problem &problem);

} // namespace unheap::verify
