#pragma once

#include <cstddef>
#include <span>
#include <vector>

// There are more attempts than processors, and some never end, so they take turns. Nothing here knows the timeout: a
// longer run begins exactly as a shorter one does. All times are in seconds.

namespace unheap::verify {

/// A job's claim on the processors.
struct Share {
  /// Its time in the long run, relative to that of the others.
  double weight = 1;
  /// Until this much time has passed, it gets only a processor that would be idle.
  double startsAfter = 0;
  /// Until it has run for this long, it goes before every job that is past its own head start or later in the list.
  double headStart = 0;
};

struct Contender {
  Share share;
  double received = 0;
  /// The part of that up to its last advance, which is charged at a lower rate.
  double fruitful = 0;
};

/// The positions of the contenders that run in the next slice of time.
std::vector<std::size_t> chooseRunners(std::span<const Contender> contenders, double elapsed, unsigned processors);

/// The length of that slice. It grows with the run, so that switching costs less and less.
double sliceAfter(double elapsed);

} // namespace unheap::verify
