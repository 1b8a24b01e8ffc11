// Mutation of inputs by coverage.
#include "Comparisons.h"
#include "Findings.h"

#include "unheap/engines/search/Search.h"

#include <llvm/ADT/DenseMap.h>

#include <bit>
#include <deque>
#include <random>

namespace unheap::search {
namespace {

constexpr std::uint64_t shortestLimit = 20'000, longestLimit = 1'000'000;
constexpr std::size_t longestSeed = 4096, largestCorpus = 4096;
/// It goes on without progress for this many steps, and as long again as the progress took.
constexpr std::uint64_t patience = 60'000'000;

/// Given inputs, and then random ones. The library keeps to its usual choices.
class Continuation final : public interp::Source {
public:
  Continuation(const interp::Inputs &inputs, interp::RandomSource rest) : inputs_(inputs), rest_(std::move(rest)) {}

  Integer draw(const interp::Draw &request) override {
    const bool isInput = request.origin == ir::Origin::Input;
    const std::vector<Integer> &list = isInput ? inputs_.values : inputs_.uninitialised;
    const std::size_t index = (isInput ? nextValue_ : nextUninitialised_)++;
    return index < list.size() && request.origin != ir::Origin::Unspecified ? list[index] : rest_.draw(request);
  }

private:
  const interp::Inputs &inputs_;
  interp::RandomSource rest_;
  std::size_t nextValue_ = 0, nextUninitialised_ = 0;
};

class Fuzzer final : private interp::Observer {
public:
  explicit Fuzzer(const engine::Problem &problem)
      : interpreter_(problem.program), properties_(problem.properties),
        constants_(interp::constantsOf(problem.program)) {
    // The models of the C library look for these, and their constants are not among the program's.
    constants_.insert(constants_.end(), {0, 1, -1, '-', '0', '9', ' ', '\n'});
  }

  /// Makes one run, and returns its cost in steps.
  std::uint64_t runOnce();
  const Findings &findings() const { return findings_; }
  std::size_t corpusSize() const { return corpus_.size(); }
  std::size_t coveredSides() const { return coveredSides_; }
  /// Whether a run has drawn no input, so that there is nothing to mutate.
  bool isExhausted() const { return isExhausted_; }

private:
  struct Seed {
    interp::Inputs inputs;
    std::uint64_t steps = 0;
  };

  void branch(const ir::Stmt &statement, bool taken, const interp::State &state) override;
  bool takeNewCoverage();
  Seed nextSeed();
  std::size_t below(std::size_t limit) { return random_() % limit; }
  void mutate(std::vector<Integer> &values, const std::vector<Integer> &others);

  interp::Interpreter interpreter_;
  ir::PropertySet properties_;
  Findings findings_;
  std::vector<Integer> constants_;
  std::mt19937_64 random_;
  std::vector<Seed> corpus_;
  std::deque<std::size_t> unstudied_; ///< The seeds whose comparisons have not been looked at.
  Seed studied_;
  std::vector<interp::Inputs> suggestions_;
  std::uint64_t count_ = 0;
  std::size_t coveredSides_ = 0;
  bool isExhausted_ = false;

  llvm::DenseMap<const ir::Stmt *, std::size_t> branchNumbers_;
  std::vector<std::uint32_t> hits_;  ///< In the present run, for each side of each branch.
  std::vector<std::uint32_t> seen_;  ///< Likewise, a bit for each order of magnitude that any run had.
  std::vector<std::size_t> touched_; ///< Where `hits_` is not 0.
};

void Fuzzer::branch(const ir::Stmt &statement, bool taken, const interp::State & /*state*/) {
  const std::size_t side =
      (2 * branchNumbers_.try_emplace(&statement, branchNumbers_.size()).first->second) + (taken ? 1 : 0);
  if (side >= hits_.size()) {
    hits_.resize(side + 1);
    seen_.resize(side + 1);
  }
  if (hits_[side]++ == 0)
    touched_.push_back(side);
}

bool Fuzzer::takeNewCoverage() {
  bool isNew = false;
  for (std::size_t side : touched_) {
    const std::uint32_t magnitude = std::bit_floor(std::exchange(hits_[side], 0));
    isNew |= (seen_[side] & magnitude) == 0;
    coveredSides_ += seen_[side] == 0 ? 1 : 0;
    seen_[side] |= magnitude;
  }
  touched_.clear();
  return isNew;
}

void Fuzzer::mutate(std::vector<Integer> &values, const std::vector<Integer> &others) {
  if (values.empty())
    return;
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(below(values.size()));
  const auto length = static_cast<std::ptrdiff_t>(1 + below(std::min<std::size_t>(values.end() - place, 8)));
  switch (below(10)) {
  case 0:
    *place += static_cast<Integer>(below(9)) - 4;
    break;
  case 1:
    *place = static_cast<Integer>(below(below(2) == 0 ? 8 : 256));
    break;
  case 2:
    *place ^= powerOfTwo(below(below(2) == 0 ? 8 : 64));
    break;
  case 3:
    *place = values[below(values.size())];
    break;
  case 4:
    values.erase(place, place + length);
    break;
  case 5: {
    const std::vector<Integer> stretch(place, place + length);
    values.insert(place, stretch.begin(), stretch.end());
    break;
  }
  case 6:
    values.erase(place, values.end());
    values.insert(values.end(), others.begin() + static_cast<std::ptrdiff_t>(below(others.size() + 1)), others.end());
    break;
  default:
    *place = constants_[below(constants_.size())];
  }
}

/// Takes turns between what the comparisons of a new seed suggest, and chance.
Fuzzer::Seed Fuzzer::nextSeed() {
  if (suggestions_.empty() && !unstudied_.empty()) {
    studied_ = corpus_[unstudied_.front()];
    unstudied_.pop_front();
    suggestions_ =
        inputsThatTurnBranches(interpreter_, studied_.inputs, {.properties = properties_, .maxSteps = studied_.steps});
  }
  if (++count_ % 4 != 0 && !suggestions_.empty()) {
    Seed seed{std::move(suggestions_.back()), studied_.steps};
    suggestions_.pop_back();
    return seed;
  }
  if (count_ % 16 == 0 || corpus_.empty())
    return {};
  // Of two seeds the later, since it has got further.
  Seed seed = corpus_[std::max(below(corpus_.size()), below(corpus_.size()))];
  for (std::size_t changes = std::size_t{1} << below(3); changes > 0; --changes) {
    const interp::Inputs &other = corpus_[below(corpus_.size())].inputs;
    if (seed.inputs.values.empty() || below(3) == 0)
      mutate(seed.inputs.uninitialised, other.uninitialised);
    else
      mutate(seed.inputs.values, other.values);
  }
  return seed;
}

std::uint64_t Fuzzer::runOnce() {
  const Seed seed = nextSeed();
  Continuation source(seed.inputs, {constants_, count_, {.unusualChoices = false}});
  interp::Outcome outcome =
      interpreter_.run(source, {.properties = properties_,
                                .maxSteps = std::clamp(2 * seed.steps, shortestLimit, longestLimit),
                                .observer = this});
  findings_.consider(outcome);
  const std::size_t length = outcome.inputs.values.size() + outcome.inputs.uninitialised.size();
  isExhausted_ = length == 0;
  if (takeNewCoverage() && length <= longestSeed && corpus_.size() < largestCorpus) {
    unstudied_.push_back(corpus_.size());
    corpus_.push_back({std::move(outcome.inputs), outcome.steps});
  }
  return outcome.steps + 50 + (interpreter_.program().variables.size() / 16);
}

} // namespace

engine::Answer fuzz(const engine::Problem &problem, const engine::Progress &progress) {
  Fuzzer fuzzer(problem);
  const Findings &findings = fuzzer.findings();
  std::size_t kept = 0, covered = 0;
  bool hasReportedGap = false;
  auto status = [&] { return "no bug by mutating " + std::to_string(kept) + " inputs"; };
  for (std::uint64_t steps = 0, last = patience;
       steps < last && !fuzzer.isExhausted() && !findings.hasCleanCounterexample();) {
    steps += fuzzer.runOnce();
    if (findings.gap() && !std::exchange(hasReportedGap, true))
      progress.onGap(findings.gap()->first, findings.gap()->second);
    if (findings.counterexample()) {
      last = std::min(last, 2 * steps);
    } else if (kept != fuzzer.corpusSize()) {
      kept = fuzzer.corpusSize();
      last = patience + (2 * steps);
      progress(status());
      if (std::exchange(covered, fuzzer.coveredSides()) < fuzzer.coveredSides())
        progress.onAdvance();
    }
  }
  if (findings.counterexample())
    return *findings.counterexample();
  return engine::Undecided{status()};
}

} // namespace unheap::search
