#pragma once

#include "unheap/driver/batch/Record.h"

namespace unheap::batch {

/// A record, and what it means for a build.
struct Finding {
  const Record *record;
  const Record *before = nullptr; ///< The baseline's record of the task, if it has one.
  bool isWorse = false;
};

/// A finding for each of `records`, which must outlive it, as must `baseline`. A verdict is worse if it is newly
/// wrong, newly undecided, or a new bug in a task with no expected verdict.
std::vector<Finding> compareWithBaseline(std::span<const Record> records, std::span<const Record> baseline);

/// As in "was safe, is now unknown". Only for a finding that `isWorse`.
std::string describeRegression(const Finding &finding);

/// A suite for each configuration. With `strict`, an undecided task fails instead of being skipped.
std::string toJUnit(std::span<const Finding> findings, bool strict);

/// SARIF 2.1.0: each bug with its run as a code flow, and a result for each task that is wrong, worse or undecided.
std::string toSarif(std::span<const Finding> findings, const std::string &version);

} // namespace unheap::batch
