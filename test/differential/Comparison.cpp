#include "Comparison.h"

#include "Engines.h"
#include "Native.h"
#include "common/TemporaryFolder.h"
#include "unheap/frontend/Frontend.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/raw_ostream.h>

#include <array>

namespace unheap::differential {
namespace {

using ir::Property;

constexpr unsigned randomRuns = 40;
constexpr unsigned passingRunsCompared = 4;
constexpr std::uint64_t stepsPerRun = 5'000;
constexpr std::uint64_t stepsPerCounterexample = 10'000'000;

/// All that a native run can observe.
constexpr ir::PropertySet observable{Property::UnreachCall, Property::ValidDeref, Property::ValidFree,
                                     Property::NoOverflow, Property::ValidMemcleanup};

std::string listOf(const std::vector<Integer> &inputs) {
  std::string text;
  for (Integer value : inputs)
    text += (text.empty() ? "" : ", ") + toString(value);
  return "[" + text + "]";
}

std::string endingOf(const interp::Outcome &outcome) {
  return outcome.violation ? std::string(ir::nameOf(outcome.violation->property)) : "finished";
}

ir::Program translate(const GeneratedProgram &generated, ir::PropertySet properties) {
  test::TemporaryFolder folder;
  return frontend::translate({.files = {folder.write("program.c", prelude + generated.text)},
                              .clangArguments = {"-w"},
                              .clearDeadPointers = properties.contains(Property::ValidMemtrack)},
                             llvm::errs());
}

/// Random runs that come to an end.
std::vector<interp::Outcome> sampleRuns(const interp::Interpreter &interpreter, std::uint64_t seed) {
  std::vector<Integer> constants = interp::constantsOf(interpreter.program());
  std::vector<interp::Outcome> outcomes;
  for (unsigned index = 0; index < randomRuns; ++index) {
    interp::RandomSource source(constants, (seed * randomRuns) + index, {.scale = 2 + (index % 8)});
    interp::Outcome outcome = interpreter.run(source, {.properties = observable, .maxSteps = stepsPerRun});
    if (outcome.ending != interp::Ending::OutOfSteps)
      outcomes.push_back(std::move(outcome));
  }
  return outcomes;
}

class ChecksumReader final : public interp::Observer {
public:
  explicit ChecksumReader(const ir::Program &program) : program_(program) {}

  void statement(const ir::Stmt &statement, const interp::State &state) override {
    const auto *assignment = statement.as<ir::Assign>();
    if (assignment && program_.variables[assignment->target].name == checksumName)
      checksum = state.evaluate(assignment->value).number;
  }

  std::optional<Integer> checksum;

private:
  const ir::Program &program_;
};

/// A run for the native program to confirm.
struct Prediction {
  std::vector<Integer> inputs;
  std::string result;
};

/// Everything that needs no native run, for one program.
class Trial {
public:
  Trial(const GeneratedProgram &generated, Tally &tally)
      : generated_(generated), tally_(tally), properties_(propertiesFor(generated)),
        program_(translate(generated, properties_)), interpreter_(program_) {}

  std::vector<Prediction> run(double cpuSeconds) {
    runRandomly();
    engine::Problem problem{program_, properties_};
    std::vector<Opinion> opinions{askSearch(problem, generated_.seed, cpuSeconds)};
    confirm(opinions.front());
    for (Opinion &opinion : askProvers(problem, generated_.seed, bug_.has_value(), cpuSeconds)) {
      confirm(opinion);
      opinions.push_back(std::move(opinion));
    }
    for (const Opinion &opinion : opinions)
      judge(opinion);
    ++tally_.counts[bug_ ? "programs with a confirmed bug" : "programs with no known bug"];
    return std::move(predictions_);
  }

private:
  void disagree(const std::string &text) { tally_.disagreements.push_back({generated_.seed, text}); }

  /// Of the runs that fail alike, one is compared, since each costs a process.
  void runRandomly() {
    std::map<std::string, unsigned> runsByEnding;
    for (const interp::Outcome &outcome : sampleRuns(interpreter_, generated_.seed)) {
      bool isFirstBug = !bug_ && examine(outcome.inputs, outcome);
      if (++runsByEnding[endingOf(outcome)] <= (outcome.violation ? 1 : passingRunsCompared) || isFirstBug)
        predict(outcome.inputs.values, outcome);
    }
  }

  void predict(const std::vector<Integer> &inputs, const interp::Outcome &outcome) {
    if (outcome.violation && generated_.label == Label::Safe)
      disagree("a program that is safe by construction violates " + endingOf(outcome) + " on " + listOf(inputs));
    bool isDefinite = (outcome.ending == interp::Ending::Finished || outcome.ending == interp::Ending::Violated) &&
                      !outcome.dependsOnUnmodelled && !outcome.restsOnUninitialised;
    if (isDefinite)
      predictions_.push_back({inputs, endingOf(outcome) + " " + std::to_string(outcome.inputs.values.size())});
    else
      ++tally_.counts["runs with no definite outcome"];
  }

  /// Whether the inputs show a violation that no proof may assume away. `observed` is their run under `observable`.
  bool examine(const interp::Inputs &inputs, const interp::Outcome &observed) {
    interp::Outcome outcome = interpreter_.run(inputs, {.properties = properties_, .maxSteps = observed.steps + 1});
    // No global holds a pointer, so a block that is live when `main` returns has been lost.
    if (properties_.contains(Property::ValidMemtrack) && observed.ending != interp::Ending::OutOfSteps &&
        (!observed.violation || observed.violation->property == Property::ValidMemcleanup) &&
        outcome.violation.has_value() != observed.violation.has_value())
      disagree("valid-memtrack and valid-memcleanup differ on " + listOf(inputs.values));
    if (!outcome.isCounterexample() || outcome.invalidAccess)
      return false;
    bug_ = "violates " + endingOf(outcome) + " on " + listOf(inputs.values);
    return true;
  }

  void confirm(const Opinion &opinion) {
    if (opinion.kind != Opinion::Kind::Unsafe)
      return;
    interp::Inputs inputs{opinion.inputs, {}};
    interp::Outcome observed = interpreter_.run(inputs, {.properties = observable, .maxSteps = stepsPerCounterexample});
    if (observed.ending != interp::Ending::OutOfSteps)
      predict(opinion.inputs, observed);
    // Past an invalid access, a counterexample may also need arbitrary values, which the opinion leaves out.
    bool isInvalid = observed.violation && (observed.violation->property == Property::ValidDeref ||
                                            observed.violation->property == Property::ValidFree);
    if (!examine(inputs, observed) && !isInvalid && !observed.restsOnUninitialised)
      disagree(opinion.engine + " says unsafe, but " + listOf(opinion.inputs) + " shows nothing");
  }

  void judge(const Opinion &opinion) {
    constexpr std::array names{"safe", "unsafe", "no answer", "out of time", "failure"};
    ++tally_.counts[opinion.engine + ": " + names[static_cast<std::size_t>(opinion.kind)]];
    std::string who = opinion.detail.empty() ? opinion.engine : opinion.engine + " (" + opinion.detail + ")";
    if (opinion.kind == Opinion::Kind::Safe && bug_)
      disagree(who + " says safe" + (opinion.rejection ? ", which the checker rejects" : "") + ", but it " + *bug_);
    else if (opinion.rejection)
      tally_.failures.push_back(
          {generated_.seed, "the checker rejects the proof of " + who + ": " + *opinion.rejection});
    else if (opinion.kind == Opinion::Kind::Failure)
      tally_.failures.push_back({generated_.seed, who});
  }

  const GeneratedProgram &generated_;
  Tally &tally_;
  ir::PropertySet properties_;
  ir::Program program_;
  interp::Interpreter interpreter_;
  std::optional<std::string> bug_;
  std::vector<Prediction> predictions_;
};

/// Puts the checksum of one run in place of the number that the checksum must not be.
GeneratedProgram withReachableChecksum(GeneratedProgram generated) {
  std::size_t position = generated.text.find(unreachableChecksum);
  if (position == std::string::npos)
    return generated;
  ir::Program program = translate(generated, {});
  ChecksumReader reader(program);
  interp::RandomSource source({}, generated.seed, {.scale = 3});
  interp::Interpreter(program).run(source, {.properties = observable, .maxSteps = stepsPerRun, .observer = &reader});
  if (reader.checksum)
    generated.text.replace(position, std::string_view(unreachableChecksum).size(), toString(*reader.checksum));
  return generated;
}

} // namespace

GeneratedProgram programFor(std::uint64_t seed) {
  return seed % 5 == 0 ? generate(seed) : withReachableChecksum(generate(seed));
}

ir::PropertySet propertiesFor(const GeneratedProgram &generated) {
  constexpr ir::PropertySet memorySafety{Property::ValidDeref, Property::ValidFree, Property::ValidMemtrack};
  constexpr std::array<ir::PropertySet, 11> choices{{ir::defaultProperties,
                                                     {Property::UnreachCall},
                                                     memorySafety,
                                                     ir::defaultProperties,
                                                     {Property::ValidMemcleanup},
                                                     ir::defaultProperties,
                                                     {Property::UnreachCall},
                                                     memorySafety,
                                                     observable,
                                                     {Property::NoOverflow},
                                                     memorySafety}};
  ir::PropertySet violated;
  // Only a program that violates what is asked can expose a wrong "safe".
  if (generated.label != Label::Safe && generated.seed % 8 != 0) {
    ir::Program program = translate(generated, {});
    for (const interp::Outcome &outcome : sampleRuns(interp::Interpreter(program), generated.seed))
      if (outcome.violation)
        violated.insert(outcome.violation->property);
  }
  if (violated.contains(Property::ValidMemcleanup))
    violated.insert(Property::ValidMemtrack);
  for (std::size_t turn = 0; turn < choices.size(); ++turn) {
    ir::PropertySet choice = choices[(generated.seed + turn) % choices.size()];
    if (llvm::any_of(violated.members(), [&](Property property) { return choice.contains(property); }))
      return choice;
  }
  return choices[generated.seed % choices.size()];
}

std::optional<BuggyProgram> buggyProgramFor(std::uint64_t seed) {
  GeneratedProgram generated = seed % 2 == 0 ? programFor(seed / 2) : withReachableChecksum(generateArithmetic(seed));
  ir::Program program = translate(generated, {});
  for (const interp::Outcome &outcome : sampleRuns(interp::Interpreter(program), seed)) {
    if (!outcome.violation || !outcome.isCounterexample() || outcome.restsOnUninitialised)
      continue;
    Property violated = outcome.violation->property;
    bool asksDefault = ir::defaultProperties.contains(violated) && seed % 3 != 0;
    return BuggyProgram{generated, asksDefault ? ir::defaultProperties : ir::PropertySet{violated}};
  }
  return std::nullopt;
}

void compare(std::uint64_t firstSeed, std::uint64_t count, double cpuSecondsPerEngine, Tally &tally) {
  std::vector<GeneratedProgram> programs;
  std::vector<NativeCase> cases;
  std::vector<std::string> predicted;
  for (std::uint64_t seed = firstSeed; seed < firstSeed + count; ++seed) {
    programs.push_back(programFor(seed));
    for (Prediction &prediction : Trial(programs.back(), tally).run(cpuSecondsPerEngine)) {
      cases.push_back({programs.size() - 1, std::move(prediction.inputs)});
      predicted.push_back(std::move(prediction.result));
    }
  }
  for (auto [run, expected, actual] : llvm::zip(cases, predicted, runNatively(programs, cases)))
    if (expected != actual)
      tally.disagreements.push_back({programs[run.program].seed, "on " + listOf(run.inputs) +
                                                                     " the interpreter gives '" + expected +
                                                                     "' and the native run '" + actual + "'"});
  tally.counts["programs"] += count;
  tally.counts["native runs"] += cases.size();
}

} // namespace unheap::differential
