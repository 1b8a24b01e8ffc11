#pragma once

#include "Plan.h"

namespace unheap::batch {

/// A digest of what the job's translation would read now, which a child process finds by preprocessing its files.
/// Nothing when that passes the job's limits.
std::optional<std::string> sourcesOf(const Job &job);

/// What `Record::fingerprint` is for a job with these sources.
std::string fingerprintOf(const Job &job, const std::string &sources);

} // namespace unheap::batch
