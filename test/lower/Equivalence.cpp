#include "Equivalence.h"

#include "unheap/ir/Walk.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/rewrite/optimise/Optimise.h"

namespace unheap::test {
namespace {

using namespace ir;
using interp::Ending;

/// Makes each input the argument of a predicate, so that no pass drops it and both programs draw alike.
Program observed(Program program, bool observeLoads) {
  PredicateId seen = program.predicates.add({"seen", {{"value", Type::unbounded()}}});
  for (Function &function : program.functions) {
    rewriteStatements(function.body, [&](Stmt statement, Block &out) {
      out.push_back(statement);
      const auto *havoc = statement.as<Havoc>();
      if (havoc != nullptr ? havoc->origin != Origin::Input : !(observeLoads && statement.is<Load>()))
        return;
      forEachTarget(statement, [&](VarId target) {
        if (program.variables[target].type.sort == Sort::Int)
          out.emplace_back(AssertPredicate{seen, {program.ref(target)}});
      });
    });
  }
  return program;
}

class Recorder final : public interp::Oracle, public interp::Source {
public:
  Recorder(std::span<const Integer> constants, std::uint64_t seed) : random_(constants, seed, {.scale = 5}) {}
  explicit Recorder(std::vector<Integer> inputs) : random_({}, 0), inputs_(std::move(inputs)), isReplay_(true) {}

  Integer draw(const interp::Draw &request) override {
    if (request.origin == Origin::Choice)
      return choice;
    if (request.origin != Origin::Input || !request.type.isMachine())
      return 0;
    if (!isReplay_)
      inputs_.push_back(random_.draw(request));
    return next_ < inputs_.size() ? inputs_[next_++] : 0;
  }
  void assertPredicate(const AssertPredicate &, std::span<const Integer> arguments) override {
    seen.insert(seen.end(), arguments.begin(), arguments.end());
  }
  bool assumePredicate(const AssumePredicate &, std::span<const Integer>, interp::State &) override { return true; }
  Integer select(VarId, Integer) override { return 0; }
  const std::vector<Integer> &inputs() const { return inputs_; }

  std::vector<Integer> seen;
  Integer choice = 0;

private:
  interp::RandomSource random_;
  std::vector<Integer> inputs_;
  std::size_t next_ = 0;
  bool isReplay_ = false;
};

std::string describeOutcome(const Program &program, const interp::Outcome &outcome) {
  if (outcome.violation)
    return std::string(nameOf(outcome.violation->property)) + " at " + program.describe(outcome.location);
  return "ending " + std::to_string(static_cast<int>(outcome.ending)) + " " + outcome.reason + " at " +
         program.describe(outcome.location);
}

bool violates(const interp::Outcome &outcome, Property property) {
  return outcome.violation && outcome.violation->property == property;
}

bool endAlike(const interp::Outcome &before, const interp::Outcome &after) {
  // Giving up keeps a fault from being proved absent, too.
  if (before.ending == Ending::Violated && after.ending == Ending::GaveUp)
    return true;
  // The interpreter sees that a loop spins only while it is empty, and the lowering may put a check in it.
  if (before.ending == Ending::Blocked && after.ending == Ending::OutOfSteps)
    return true;
  // A lost block is noticed late, so another fault may come first.
  if (violates(before, Property::ValidMemtrack))
    return after.ending == Ending::Violated;
  return before.ending == after.ending && (!before.violation || violates(after, before.violation->property));
}

std::optional<std::string> compareRuns(const Program &original, const Program &changed, PropertySet properties,
                                       unsigned runs) {
  interp::Interpreter first(original), second(changed);
  std::vector<Integer> constants = interp::constantsOf(original);
  for (unsigned seed = 0; seed < runs; ++seed) {
    Recorder recorder(constants, seed);
    interp::Outcome before = first.run(
        recorder, {.properties = properties, .maxSteps = 20'000, .passInvalidAccesses = false, .oracle = &recorder});
    if (before.ending == Ending::OutOfSteps || before.ending == Ending::Overflowed ||
        before.ending == Ending::Invalid || before.dependsOnUnmodelled)
      continue;
    // The check for valid-memcleanup looks at one object, which the run chooses.
    for (Integer choice = 1;; ++choice) {
      Recorder replay(recorder.inputs());
      replay.choice = choice;
      interp::Outcome after = second.run(replay, {.properties = properties, .oracle = &replay});
      if (violates(before, Property::ValidMemcleanup) && after.ending == Ending::Finished && choice < 2000)
        continue;
      if (!endAlike(before, after))
        return "seed " + std::to_string(seed) + ": " + describeOutcome(original, before) + " became " +
               describeOutcome(changed, after);
      if (!violates(before, Property::ValidMemtrack) && after.ending != Ending::GaveUp && recorder.seen != replay.seen)
        return "seed " + std::to_string(seed) + ": other values are loaded";
      break;
    }
  }
  return std::nullopt;
}

} // namespace

std::optional<std::string> findDifference(const Program &program, PropertySet properties,
                                          const Transformation &transform, unsigned runs) {
  for (bool observeLoads : {false, true}) {
    Program original = observed(program, observeLoads), changed = transform(original);
    checkWellFormed(changed, "the pass under test");
    if (std::optional<std::string> difference = compareRuns(original, changed, properties, runs))
      return difference;
  }
  return std::nullopt;
}

std::optional<std::string> findDifferenceInLowering(const Program &program, PropertySet properties, unsigned runs) {
  for (lower::Lowering lowering : {lower::lowerToObjects, optimise::lowerAndOptimise}) {
    auto lowered = [&](const Program &original) { return lowering(original, {properties}); };
    if (std::optional<std::string> difference = findDifference(program, properties, lowered, runs))
      return (lowering == lower::lowerToObjects ? "in the kernel: " : "with the optimiser: ") + *difference;
  }
  return std::nullopt;
}

} // namespace unheap::test
