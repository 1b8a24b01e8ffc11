#include "unheap/driver/verify/Verify.h"
#include "unheap/engines/external/External.h"
#include "unheap/engines/horn/Horn.h"
#include "unheap/engines/learn/Learn.h"
#include "unheap/engines/search/Search.h"
#include "unheap/support/Table.h"

#include <array>

namespace unheap::verify {
namespace {

constexpr std::array<std::string_view, 6> engineNames{"auto", "horn", "search", "learn", "seahorn", "tricera"};

/// How the attempts of one engine are scheduled. The n-th after the first has 1/n of the weight of `second`, and starts
/// n - 1 `spacing`s after it.
struct Placing {
  Share first;
  Share second;
  double spacing = 0;
};

// The search settles easy programs and shallow bugs within its head start. From then on the learner, which is
// the strongest prover, has most of the time. Spacer seldom proves what the learner cannot, so it comes last.
constexpr Placing searchAmongOthers{{.weight = 2, .headStart = 0.2}, {.weight = 1, .startsAfter = 0.5}, 1};
constexpr Placing learnAmongOthers{{.weight = 8}, {.weight = 6, .startsAfter = 0.7}, 1.3};
constexpr Placing hornAmongOthers{{.weight = 1, .startsAfter = 2}, {.weight = 0.5, .startsAfter = 4}, 2};
constexpr Placing alone{{.weight = 3, .headStart = 0.2}, {.weight = 2}, 0.25};

void enter(std::vector<Entrant> &portfolio, std::vector<engine::Attempt> attempts, const Placing &placing) {
  double rank = 0;
  for (engine::Attempt &attempt : attempts) {
    const Share share = rank == 0 ? placing.first
                                  : Share{.weight = placing.second.weight / rank,
                                          .startsAfter = placing.second.startsAfter + (rank - 1) * placing.spacing};
    portfolio.push_back({std::move(attempt), share});
    ++rank;
  }
}

} // namespace

std::string_view nameOf(Engine engine) { return engineNames.at(indexOf(engine)); }

std::optional<Engine> engineNamed(std::string_view name) {
  for (Engine engine : IdRange<Engine>{engineNames.size()})
    if (nameOf(engine) == name)
      return engine;
  return std::nullopt;
}

std::vector<Entrant> portfolioFor(ir::PropertySet properties, const VerifyOptions &options) {
  if (options.encoding)
    encode::validate(*options.encoding);
  const learn::LearnOptions learning{.withholdFailingRuns = options.withholdFailingRuns};
  std::vector<Entrant> portfolio;
  switch (options.engine) {
  case Engine::Auto:
    enter(portfolio, search::attempts(), searchAmongOthers);
    enter(portfolio, learn::attempts(learning), learnAmongOthers);
    enter(portfolio, horn::attempts(properties, options.encoding), hornAmongOthers);
    break;
  case Engine::Horn:
    enter(portfolio, horn::attempts(properties, options.encoding), alone);
    break;
  case Engine::Search:
    enter(portfolio, search::attempts(), alone);
    break;
  case Engine::Learn:
    enter(portfolio, learn::attempts(learning), alone);
    break;
  case Engine::SeaHorn:
    enter(portfolio, external::attempts(external::Verifier::SeaHorn, properties, options.encoding), alone);
    break;
  case Engine::TriCera:
    enter(portfolio, external::attempts(external::Verifier::TriCera, properties, options.encoding), alone);
    break;
  }
  return portfolio;
}

} // namespace unheap::verify
