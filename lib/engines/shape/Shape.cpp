#include "unheap/engines/shape/Shape.h"

#include "Explorer.h"
#include "Tries.h"

#include <list>

namespace unheap::shape {
namespace {

/// About a quarter of a second. The n-th try that is still open gets 1/n² of it in each round.
constexpr std::uint64_t effortOfRound = 250'000;

engine::Answer prove(const engine::Problem &problem, const engine::Progress &progress) {
  auto at = [&](ir::Location location) {
    std::string place = problem.program.describe(location);
    return place.empty() ? place : "at " + place + ", ";
  };
  std::optional<std::string> obstacle;
  const Study study(problem.program);
  Tries tries;
  Sightings sightings;
  std::list<Explorer> open;
  for (;;) {
    if (std::optional<Tactics> tactics = tries.next(sightings))
      open.emplace(Tries::isUrgent(*tactics) ? open.begin() : open.end(), study, problem.properties, *tactics);
    if (open.empty())
      return engine::Undecided{obstacle.value_or("")};
    std::uint64_t rank = 1;
    for (auto explorer = open.begin(); explorer != open.end(); ++rank) {
      bool hasFailed = false;
      try {
        if (std::optional<proof::ShapeProof> proof = explorer->advance(effortOfRound / rank / rank))
          return proof::Proof{problem.properties, std::move(*proof)};
      } catch (const Alarm &alarm) {
        hasFailed = true;
        tries.noteFailure(explorer->tactics(), alarm);
        if (!obstacle || Tries::isTelling(explorer->tactics()))
          obstacle = at(alarm.location) + "it could not show that " + alarm.reason;
      }
      progress(obstacle ? *obstacle : at(explorer->busiestPlace()) + "the states keep growing");
      explorer->addTo(sightings);
      explorer = hasFailed ? open.erase(explorer) : std::next(explorer);
    }
  }
}

} // namespace

std::vector<engine::Attempt> attempts() { return {{.engine = "shape", .description = "symbolic heaps", .run = prove}}; }

} // namespace unheap::shape
