#include "unheap/driver/verify/Verify.h"
#include "unheap/engines/external/External.h"
#include "unheap/engines/horn/Horn.h"
#include "unheap/engines/learn/Learn.h"
#include "unheap/engines/search/Search.h"
#include "unheap/engines/shape/Shape.h"
#include "unheap/support/Error.h"

#include <algorithm>
#include <array>

namespace unheap::verify {
namespace {

/// How the attempts of one engine are scheduled. The n-th after the first has 1/n of the weight of `second`, and starts
/// n - 1 `spacing`s after it.
struct Placing {
  Share first;
  Share second;
  double spacing = 0;
};

constexpr Placing alone{{.weight = 3, .headStart = 0.2}, {.weight = 2}, 0.25};

struct Row {
  Engine engine;
  std::vector<engine::Attempt> (*attempts)(ir::PropertySet, const VerifyOptions &);
  /// Nothing for an engine that runs only when it is chosen.
  std::optional<Placing> amongOthers;
  bool takesEncoding = false;
};

/// Gives the attempts the program that their proofs are checked of.
std::vector<engine::Attempt> onApproximation(std::vector<engine::Attempt> attempts) {
  for (engine::Attempt &attempt : attempts) {
    attempt.run = [run = std::move(attempt.run)](const engine::Problem &problem, const engine::Progress &progress) {
      ir::Program program = problem.program;
      approximate(program);
      return run({program, problem.properties}, progress);
    };
  }
  return attempts;
}

// The search settles easy programs and shallow bugs within its head start. From then on the learner and the shape
// engine have most of the time. Spacer seldom proves what they cannot, so it comes last.
constexpr std::array lineup{
    Row{.engine = searchEngine,
        .attempts = [](ir::PropertySet, const VerifyOptions &) { return search::attempts(); },
        .amongOthers = Placing{{.weight = 2, .headStart = 0.2}, {.weight = 4, .startsAfter = 0.1}, 0.4}},
    Row{.engine = {"learn"},
        .attempts =
            [](ir::PropertySet, const VerifyOptions &options) {
              return learn::attempts({.withholdFailingRuns = options.withholdFailingRuns});
            },
        .amongOthers = Placing{{.weight = 8}, {.weight = 6, .startsAfter = 0.7}, 1.3}},
    Row{.engine = {"shape"},
        .attempts = [](ir::PropertySet, const VerifyOptions &) { return onApproximation(shape::attempts()); },
        .amongOthers = Placing{{.weight = 8, .startsAfter = 0.2}}},
    Row{.engine = hornEngine,
        .attempts = [](ir::PropertySet properties,
                       const VerifyOptions &options) { return horn::attempts(properties, options.encoding); },
        .amongOthers = Placing{{.weight = 1, .startsAfter = 2}, {.weight = 0.5, .startsAfter = 4}, 2},
        .takesEncoding = true},
    Row{.engine = {"seahorn"},
        .attempts =
            [](ir::PropertySet properties, const VerifyOptions &options) {
              return external::attempts(external::Verifier::SeaHorn, properties, options.encoding);
            },
        .takesEncoding = true},
    Row{.engine = {"tricera"},
        .attempts =
            [](ir::PropertySet properties, const VerifyOptions &options) {
              return external::attempts(external::Verifier::TriCera, properties, options.encoding);
            },
        .takesEncoding = true},
};

const Row &rowOf(Engine engine) {
  const auto *row = std::ranges::find(lineup, engine, &Row::engine);
  if (row == lineup.end())
    internalError("there is no such engine");
  return *row;
}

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

std::vector<Engine> allEngines() {
  std::vector<Engine> engines{autoEngine};
  for (const Row &row : lineup)
    engines.push_back(row.engine);
  return engines;
}

bool isAutomatic(Engine engine) { return engine == autoEngine || rowOf(engine).amongOthers.has_value(); }

bool takesEncoding(Engine engine) { return engine == autoEngine || rowOf(engine).takesEncoding; }

std::vector<Entrant> portfolioFor(ir::PropertySet properties, const VerifyOptions &options) {
  if (options.encoding)
    encode::validate(*options.encoding);
  std::vector<Entrant> portfolio;
  for (const Row &row : lineup) {
    if (options.engine == row.engine)
      enter(portfolio, row.attempts(properties, options), alone);
    else if (options.engine == autoEngine && row.amongOthers)
      enter(portfolio, row.attempts(properties, options), *row.amongOthers);
  }
  return portfolio;
}

} // namespace unheap::verify
