#pragma once

#include "Job.h"

namespace unheap::verify {

struct Budget {
  std::optional<process::Clock::time_point> deadline;
  std::uint64_t memoryBytes = 0; ///< For this process and its descendants.
  unsigned processors = 1;
};

/// Runs the attempts in turns until an answer stands, all have ended, or the time is up. The verdict has the
/// assumptions of its evidence, but not those of the program.
Result runPortfolio(const Setting &setting, const std::vector<Entrant> &entrants, const Budget &budget);

} // namespace unheap::verify
