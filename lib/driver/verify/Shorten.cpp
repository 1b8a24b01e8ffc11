#include "Shorten.h"

#include "Bound.h"
#include "Variant.h"
#include "Wire.h"
#include "unheap/engines/search/Search.h"
#include "unheap/frontend/Remarks.h"
#include "unheap/ir/Walk.h"

namespace unheap::verify {
namespace {

/// The loop of the driver that makes one call in each round, and the input that says whether there is another.
struct CallLoop {
  const ir::Stmt *loop;
  const ir::Stmt *goesOn;
};

std::optional<CallLoop> callLoopOf(const ir::Program &program) {
  for (const ir::Function &function : program.functions) {
    if (function.name != "main" || program.files[function.location.file] != frontend::driverFileName)
      continue;
    for (const ir::Stmt &statement : function.body)
      if (const auto *loop = statement.as<ir::Loop>())
        for (const ir::Stmt &inner : loop->body)
          if (inner.is<ir::Havoc>() && inner.location.line == statement.location.line)
            return CallLoop{&statement, &inner};
  }
  return std::nullopt;
}

class Shortener : interp::Observer {
public:
  Shortener(const engine::Problem &problem, CallLoop calls)
      : problem_(problem), interpreter_(problem.program), calls_(calls) {}

  /// Takes the inputs if they fail, as plainly as the best ones so far and in fewer rounds.
  bool offer(const interp::Inputs &inputs) {
    constexpr std::uint64_t longestRun = 20'000'000;
    starts_.clear();
    drawn_ = 0;
    const interp::Outcome outcome = interpreter_.run(inputs, {problem_.properties, longestRun, true, this});
    steps_ += outcome.steps;
    const int doubts =
        (outcome.invalidAccess ? 4 : 0) + (outcome.restsOnUninitialised ? 2 : 0) + (outcome.restsOnUnspecified ? 1 : 0);
    if (!outcome.isCounterexample() || (best_ && (doubts > doubts_ || starts_.size() >= bestStarts_.size())))
      return false;
    best_ = outcome.inputs;
    bestStarts_ = starts_;
    doubts_ = doubts;
    return true;
  }

  void dropRounds() {
    constexpr std::uint64_t mostSteps = 20'000'000;
    for (std::size_t count = std::bit_floor(bestStarts_.size()); count > 0; count /= 2)
      for (std::size_t first = 0; first < bestStarts_.size() && steps_ < mostSteps;) {
        interp::Inputs fewer = *best_;
        const std::size_t end = first + count < bestStarts_.size() ? bestStarts_[first + count] : fewer.values.size();
        fewer.values.erase(fewer.values.begin() + bestStarts_[first], fewer.values.begin() + end);
        first += offer(fewer) ? 0 : count;
      }
  }

  /// Searches among all sequences that are shorter than the best one.
  bool findShorter() {
    constexpr search::Effort effort{300'000, 3'000'000};
    if (bestStarts_.empty())
      return false;
    const ir::Program shorter = withinRounds(problem_.program, *calls_.loop, bestStarts_.size() - 1);
    constexpr double mostSeconds = 1;
    const std::string packed = resultWithin(mostSeconds, [&] {
      const std::optional<interp::Inputs> found =
          search::findCounterexample({shorter, problem_.properties}, {}, effort);
      return found ? packAnswer(*found) : "";
    });
    return !packed.empty() && offer(std::get<interp::Inputs>(unpackAnswer(packed)));
  }

  const interp::Inputs &best() const { return *best_; }

private:
  void drew(const interp::Draw &request, Integer, const interp::State &) override {
    if (&request.statement == calls_.goesOn)
      starts_.push_back(drawn_);
    drawn_ += request.origin == ir::Origin::Input ? 1 : 0;
  }

  const engine::Problem &problem_;
  interp::Interpreter interpreter_;
  CallLoop calls_;
  std::uint64_t steps_ = 0;
  std::size_t drawn_ = 0;
  std::vector<std::size_t> starts_, bestStarts_; ///< Of each round's inputs. The calls after the loop are one more.
  std::optional<interp::Inputs> best_;
  int doubts_ = 0;
};

} // namespace

interp::Inputs withFewerCalls(const engine::Problem &problem, const interp::Inputs &inputs) {
  const std::optional<CallLoop> calls = callLoopOf(problem.program);
  if (!calls)
    return inputs;
  Shortener shortener(problem, *calls);
  if (!shortener.offer(inputs))
    return inputs;
  constexpr unsigned mostSearches = 8;
  shortener.dropRounds();
  for (unsigned search = 0; search < mostSearches && shortener.findShorter(); ++search)
    shortener.dropRounds();
  return shortener.best();
}

} // namespace unheap::verify
