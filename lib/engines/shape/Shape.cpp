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
        .relatesNodes = true, .keepsTerminators = true, .foldsRoots = false, .calculates = true, .readsBuffers = true},
    Tactics{
        .relatesNodes = true, .keepsContents = true, .keepsTerminators = true, .partitions = true, .foldsRoots = false},
    Tactics{.relatesNodes = true, .keepsTerminators = true, .foldsRoots = false, .exposesRoots = true},
    Tactics{.keepsTerminators = true, .nestsPeers = true},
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
    Tactics{.keepsPhases = true},
    Tactics{.relatesNodes = true,
            .keepsContents = true,
            .keepsTerminators = true,
            .foldsRoots = false,
            .calculates = true,
            .readsBuffers = true},
};

/// About a quarter of a second. The n-th try that is still open gets 1/n² of it in each round.
constexpr std::uint64_t effortOfRound = 250'000;

engine::Answer prove(const engine::Problem &problem, const engine::Progress &progress) {
  auto at = [&](ir::Location location) {
    std::string place = problem.program.describe(location);
    return place.empty() ? place : "at " + place + ", ";
  };
  std::optional<std::string> obstacle;
  std::deque<Tactics> waiting(tries.begin(), tries.end());
  const Study study(problem.program);
  std::list<Explorer> open;
  bool hasBackLinks = false, hasSummaries = false, hasTrees = false;
  while (!open.empty() || !waiting.empty()) {
    auto isPointless = [&](const Tactics &tactics) {
      return (tactics.flipsLinks && !hasBackLinks) || (tactics.passesAll && !hasSummaries) ||
             (tactics.nestsPeers && !hasTrees);
    };
    waiting.erase(waiting.begin(), llvm::find_if_not(waiting, isPointless));
    if (!waiting.empty()) {
      open.emplace_back(study, problem.properties, waiting.front());
      waiting.pop_front();
    }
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
      progress(obstacle ? *obstacle : at(explorer->busiestPlace()) + "the states keep growing");
      hasBackLinks |= explorer->hasBackLinks();
      hasTrees |= explorer->hasTrees();
      hasSummaries |= explorer->hasSummaries();
      explorer = hasFailed ? open.erase(explorer) : std::next(explorer);
    }
  }
  return engine::Undecided{obstacle.value_or("")};
}

} // namespace

std::vector<engine::Attempt> attempts() { return {{.engine = "shape", .description = "symbolic heaps", .run = prove}}; }

} // namespace unheap::shape
