#include "unheap/engines/shape/Shape.h"

#include "Explorer.h"

namespace unheap::shape {
namespace {

struct Try {
  const char *description;
  Tactics tactics;
};

/// From the cheapest to the most exact.
constexpr std::array tries{
    Try{"shapes", {}},
    Try{"shapes with related integers", {.relatesNodes = true, .keepsContents = true, .foldsRoots = false}},
    Try{"shapes with flags", {.relatesNodes = true, .keepsContents = true, .partitions = true, .foldsRoots = false}},
    Try{"shapes with the other back links", {.flipsLinks = true}},
    Try{"shapes that calls share", {.passesAll = true}},
    Try{"ordered shapes", {.relatesNodes = true, .orders = true, .foldsRoots = false}},
    Try{"shapes with facts from the paths",
        {.relatesNodes = true, .keepsContents = true, .partitions = true, .harvests = true, .foldsRoots = false}},
};

constexpr std::uint64_t firstEffort = 1'000'000;

engine::Answer prove(const engine::Problem &problem, const engine::Progress &progress) {
  Explorer explorer(problem.program, problem.properties);
  auto at = [&](ir::Location location) {
    std::string place = problem.program.describe(location);
    return place.empty() ? place : "at " + place + ", ";
  };
  std::optional<std::string> obstacle;
  std::vector<Try> open(tries.begin(), tries.end());
  for (std::uint64_t effort = getenv("SE") ? atoi(getenv("SE")) : firstEffort; /* TRACE */ !open.empty(); effort *= 4) {
    for (const Try &next : std::exchange(open, {})) {
      if ((next.tactics.flipsLinks && !explorer.hasBackLinks()) || (next.tactics.passesAll && !explorer.hasSummaries()))
        continue;
      if (getenv("ST")) llvm::errs() << "TRY " << next.description << " t=" << clock() / 1000 << "\n"; // TRACE
      if (getenv("SO") && &next.description[0] != tries[atoi(getenv("SO"))].description) continue; // TRACE
      try {
        return proof::Proof{problem.properties, explorer.prove(next.tactics, effort)};
      } catch (const Alarm &alarm) {
        if (getenv("ST")) { llvm::errs() << "ALARM " << at(alarm.location) << alarm.reason << "\n"; explorer.dump(); } // TRACE
        if (!obstacle || next.tactics.relatesNodes)
          obstacle = at(alarm.location) + "it could not show that " + alarm.reason;
        progress(*obstacle);
      } catch (const Exhausted &exhausted) {
        progress(obstacle.value_or(at(exhausted.location) + "the states keep growing in number"));
        if (getenv("ST")) explorer.dump(); // TRACE
        open.push_back(next);
      }
    }
  }
  return engine::Undecided{*obstacle};
}

} // namespace

std::vector<engine::Attempt> attempts() { return {{.engine = "shape", .description = "symbolic heaps", .run = prove}}; }

} // namespace unheap::shape
