#include "unheap/engines/shape/Shape.h"

#include "Explorer.h"

#include <list>

namespace unheap::shape {
namespace {

/// From the cheapest to the most exact.
constexpr std::array tries{
    Tactics{.keepsTerminators = true},
    Tactics{.relatesNodes = true, .keepsContents = true, .foldsRoots = false},
    Tactics{
        .relatesNodes = true, .keepsContents = true, .keepsTerminators = true, .partitions = true, .foldsRoots = false},
    Tactics{.keepsTerminators = true, .flipsLinks = true},
    Tactics{.keepsTerminators = true, .passesAll = true},
    Tactics{.relatesNodes = true, .keepsTerminators = true, .foldsRoots = false, .shares = true},
    Tactics{.relatesNodes = true, .keepsTerminators = true, .orders = true, .foldsRoots = false},
    Tactics{.relatesNodes = true,
            .keepsContents = true,
            .keepsTerminators = true,
            .partitions = true,
            .harvests = true,
            .foldsRoots = false},
    Tactics{.keepsContents = true, .pairs = true},
};

/// About a second. The n-th try that is still open gets 1/n² of it in each round.
constexpr std::uint64_t effortOfRound = 1'000'000;

engine::Answer prove(const engine::Problem &problem, const engine::Progress &progress) {
  auto at = [&](ir::Location location) {
    std::string place = problem.program.describe(location);
    return place.empty() ? place : "at " + place + ", ";
  };
  std::optional<std::string> obstacle;
  std::deque<Tactics> waiting(tries.begin(), tries.end());
  std::list<Explorer> open;
  bool hasBackLinks = false, hasSummaries = false;
  while (!open.empty() || !waiting.empty()) {
    if (!waiting.empty() && (hasBackLinks || !waiting.front().flipsLinks) &&
        (hasSummaries || !waiting.front().passesAll))
      open.emplace_back(problem.program, problem.properties, waiting.front());
    if (!waiting.empty())
      waiting.pop_front();
    std::uint64_t rank = 1;
    for (auto explorer = open.begin(); explorer != open.end(); ++rank) {
      bool hasFailed = false;
      try {
        if (std::optional<proof::ShapeProof> proof = explorer->advance(effortOfRound / rank / rank))
          return proof::Proof{problem.properties, std::move(*proof)};
      } catch (const Alarm &alarm) {
        hasFailed = true;
        if (!obstacle || explorer->tactics().relatesNodes)
          obstacle = at(alarm.location) + "it could not show that " + alarm.reason;
      }
      progress(obstacle.value_or(at(explorer->busiestPlace()) + "the states keep growing"));
      hasBackLinks |= explorer->hasBackLinks();
      hasSummaries |= explorer->hasSummaries();
      explorer = hasFailed ? open.erase(explorer) : std::next(explorer);
    }
  }
  return engine::Undecided{obstacle.value_or("")};
}

} // namespace

std::vector<engine::Attempt> attempts() { return {{.engine = "shape", .description = "symbolic heaps", .run = prove}}; }

} // namespace unheap::shape
