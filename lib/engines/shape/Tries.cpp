#include "Tries.h"

namespace unheap::shape {
namespace {

/// From the cheapest to the most exact.
constexpr std::array basicTries{
    Tactics{.keepsTerminators = true},
    Tactics{.relatesNodes = true, .keepsContents = true, .foldsRoots = false},
    Tactics{
        .relatesNodes = true, .keepsTerminators = true, .foldsRoots = false, .calculates = true, .readsBuffers = true},
    Tactics{
        .relatesNodes = true, .keepsContents = true, .keepsTerminators = true, .partitions = true, .foldsRoots = false},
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
    Tactics{.relatesNodes = true,
            .keepsTerminators = true,
            .foldsRoots = false,
            .exposesRoots = true,
            .keepsMargins = true},
};

/// For a function that returns a node which it has taken out of a tree. Those that relate nodes are slow on trees.
constexpr Tactics forDetachedNodes{.keepsTerminators = true, .exposesRoots = true, .forgetsStaleLinks = true};

/// Other engines wait for the time that these take.
constexpr std::size_t mostCombinations = 12;

Tactics combine(Tactics first, const Tactics &second) {
  for (bool Tactics::*tactic :
       {&Tactics::relatesNodes, &Tactics::keepsContents, &Tactics::keepsTerminators, &Tactics::partitions,
        &Tactics::orders, &Tactics::pairs, &Tactics::harvests, &Tactics::flipsLinks, &Tactics::nestsPeers,
        &Tactics::passesAll, &Tactics::shares, &Tactics::keepsPhases, &Tactics::calculates, &Tactics::readsBuffers,
        &Tactics::exposesRoots, &Tactics::keepsMargins, &Tactics::forgetsStaleLinks})
    first.*tactic |= second.*tactic;
  first.foldsRoots &= second.foldsRoots;
  return first;
}

/// Those that say more of the integers are slow together, and several of the basic tries are such combinations.
bool changesShapes(const Tactics &tactics) {
  return tactics.exposesRoots || tactics.nestsPeers || tactics.flipsLinks || tactics.passesAll || tactics.shares;
}

} // namespace

Tries::Tries() : waiting_(basicTries.begin(), basicTries.end()) {}

std::optional<Tactics> Tries::next(const Sightings &sightings) {
  if (hasFirstFailed_ && sightings.hasSharedNodes && !llvm::is_contained(begun_, forDetachedNodes))
    return begun_.emplace_back(forDetachedNodes);
  while (!waiting_.empty() && begun_.size() < basicTries.size() + mostCombinations) {
    Tactics tactics = waiting_.front();
    waiting_.pop_front();
    bool isPointless = (tactics.flipsLinks && !sightings.hasBackLinks) ||
                       (tactics.passesAll && !sightings.hasSummaries) || (tactics.nestsPeers && !sightings.hasTrees);
    if (!isPointless && !llvm::is_contained(begun_, tactics))
      return begun_.emplace_back(tactics);
  }
  return std::nullopt;
}

bool Tries::isUrgent(const Tactics &tactics) { return tactics == forDetachedNodes; }

bool Tries::isTelling(const Tactics &tactics) {
  return tactics.relatesNodes && !tactics.exposesRoots && llvm::is_contained(basicTries, tactics);
}

void Tries::noteFailure(const Tactics &tactics, const separation::Alarm &alarm) {
  hasFirstFailed_ |= tactics == basicTries.front();
  auto isSame = [&](const separation::Alarm &other) {
    return other.location.line == alarm.location.line && other.location.column == alarm.location.column &&
           other.reason == alarm.reason;
  };
  if (llvm::any_of(obstacles_, isSame))
    return;
  obstacles_.push_back(alarm);
  if (tactics == basicTries.front())
    return;
  for (const Tactics &other : basicTries)
    if (changesShapes(tactics) || changesShapes(other))
      waiting_.push_back(combine(tactics, other));
  waiting_.push_back(combine(tactics, {.partitions = true}));
}

} // namespace unheap::shape
