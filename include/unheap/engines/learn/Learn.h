#pragma once

#include "unheap/engines/Engine.h"

namespace unheap::learn {

struct LearnOptions {
  /// Hide failing runs from the learner, which then has to fail by itself on an unsafe program. This is a control.
  bool withholdFailingRuns = false;
};

/// Learns heap invariants from runs, in several languages. The most promising attempt comes first.
std::vector<engine::Attempt> attempts(const LearnOptions &options = {});

} // namespace unheap::learn
