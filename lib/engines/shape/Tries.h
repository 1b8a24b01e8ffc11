#pragma once

#include "Tactics.h"
#include "unheap/kernel/separation/Path.h"

#include <deque>
#include <optional>
#include <vector>

namespace unheap::shape {

/// What the tries so far have met. Without it, the tactics that bear on it could make no difference.
struct Sightings {
  bool hasBackLinks = false, hasSummaries = false, hasTrees = false, hasSharedNodes = false;
};

/// The tactics that are still to be tried: a fixed list, and then combinations that the failures suggest.
class Tries {
public:
  Tries();

  std::optional<Tactics> next(const Sightings &sightings);
  /// Whether it takes the place of the first try, and with that most of the time.
  static bool isUrgent(const Tactics &tactics);
  /// Whether its failure says more of the program than of a wrong guess.
  static bool isTelling(const Tactics &tactics);
  /// A try that fails where none has before may have overcome one obstacle, and need another try's tactics for the
  /// next.
  void noteFailure(const Tactics &tactics, const separation::Alarm &alarm);

private:
  std::deque<Tactics> waiting_;
  std::vector<Tactics> begun_;
  std::vector<separation::Alarm> obstacles_;
  bool hasFirstFailed_ = false;
};

} // namespace unheap::shape
