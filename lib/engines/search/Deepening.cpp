// The choice of bounds for an unrolling, and the replay of the runs that its solver finds.
#include "Findings.h"

#include "unheap/engines/search/Search.h"
#include "unheap/kernel/bounded/Unrolling.h"
#include "unheap/support/Stack.h"

#include <set>

namespace unheap::search {
namespace {

using bounded::Unrolling;

constexpr std::uint64_t greatestBound = 1U << 20U, longestRun = std::uint64_t{1} << 27U;
constexpr std::size_t smallFormula = 3'000;
constexpr unsigned workForSmallerBug = 3'000'000;

/// Leads the interpreter along a run of the unrolling.
class Guide final : public interp::Source, public interp::Observer {
public:
  Guide(const bounded::Run &run, bool reusesAddresses) : run_(run), reusesAddresses_(reusesAddresses) {}

  void statement(const ir::Stmt &statement, const interp::State & /*state*/) override {
    begun_ += statement.is<ir::Havoc>() || statement.is<ir::Load>() ? 1 : 0;
  }
  Integer draw(const interp::Draw &request) override {
    const auto &answers = request.placedBlock != 0 ? run_.addresses : run_.values;
    const auto found = answers.find(request.placedBlock != 0 ? request.placedBlock : begun_ - 1);
    return found != answers.end() ? found->second : 0;
  }
  bool reusesAddresses() const override { return reusesAddresses_; }

private:
  const bounded::Run &run_;
  bool reusesAddresses_;
  std::uint64_t begun_ = 0;
};

class Deepening {
public:
  Deepening(const engine::Problem &problem, const engine::Progress &progress)
      : problem_(problem), progress_(progress), interpreter_(problem.program) {}

  engine::Answer run() {
    for (std::uint64_t bound = 2; bound <= greatestBound;) {
      Unrolling unrolling(problem_.program, problem_.properties, bound);
      if (cuts_.insert(unrolling.cut()).second)
        progress_.onAdvance();
      if (!unrolling.cut())
        return decide(unrolling, bound);
      // A hard question must not hold up a larger bound, which may be the last.
      const auto work = static_cast<unsigned>(std::min<std::size_t>(10'000 + (10 * unrolling.size()), 1U << 30U));
      const smt::Result result = unrolling.find(Unrolling::Fault::Violation, work);
      if (result == smt::Result::Satisfiable && confirm(unrolling))
        return *findings_.counterexample();
      if (result == smt::Result::Unsatisfiable)
        progress_("no bug within " + std::to_string(bound) + " rounds of each loop");
      bound *= unrolling.size() < smallFormula ? 4 : 2;
    }
    return engine::Undecided{"some runs are longer than an unrolling can follow"};
  }

private:
  engine::Answer decide(Unrolling &unrolling, std::uint64_t bound) {
    const smt::Result result = unrolling.find(Unrolling::Fault::Any);
    if (result == smt::Result::Unsatisfiable)
      return proof::Proof{problem_.properties, proof::BoundProof{.bound = bound, .isMerged = true}};
    if (result == smt::Result::Unknown)
      return engine::Undecided{"the unrolled program is too hard for the solver"};
    std::string fault = unrolling.describeFault();
    if (confirm(unrolling))
      return *findings_.counterexample();
    if (unrolling.find(Unrolling::Fault::Violation) == smt::Result::Satisfiable) {
      if (confirm(unrolling))
        return *findings_.counterexample();
      fault = unrolling.describeFault() + ", by a run that could not be confirmed";
    }
    return engine::Undecided{fault};
  }

  /// Whether the solver's run, or a smaller one, is a counterexample.
  bool confirm(Unrolling &unrolling) {
    constexpr std::array<std::pair<Integer, bool>, 4> preferences{
        {{64, true}, {1 << 16, true}, {64, false}, {1 << 16, false}}};
    for (const auto &[bytes, isUsual] : preferences)
      if (unrolling.prefer(bytes, isUsual, workForSmallerBug))
        break;
    const bounded::Run run = unrolling.run();
    const bool hadInvalidAccess = findings_.invalidAccess().has_value();
    for (const bool reusesAddresses : {false, true}) {
      Guide guide(run, reusesAddresses);
      if (!findings_.counterexample())
        findings_.consider(
            interpreter_.run(guide, {.properties = problem_.properties, .maxSteps = longestRun, .observer = &guide}));
    }
    if (const auto &access = findings_.invalidAccess(); access && !hadInvalidAccess)
      progress_.onInvalidAccess(access->location, access->message);
    return findings_.counterexample().has_value();
  }

  const engine::Problem &problem_;
  const engine::Progress &progress_;
  interp::Interpreter interpreter_;
  Findings findings_;
  std::set<std::optional<ir::Location>> cuts_; ///< The first loop that each bound has been too small for.
};

} // namespace

engine::Answer unrollUntilDecided(const engine::Problem &problem, const engine::Progress &progress) {
  engine::Answer answer;
  runOnBigStack([&] { answer = Deepening(problem, progress).run(); });
  return answer;
}

} // namespace unheap::search
