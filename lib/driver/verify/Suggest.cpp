#include "Suggest.h"

#include "unheap/engines/search/Search.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::verify {
namespace {

/// The truth of each candidate before one call.
using Truths = std::vector<bool>;
using Choice = std::vector<std::size_t>;

class CallWatcher final : public interp::Observer {
public:
  CallWatcher(const ir::Program &program, const api::Operation &operation)
      : program_(program), operation_(operation), truths_(operation.candidates.size()) {}

  void statement(const ir::Stmt &statement, const interp::State &state) override {
    constexpr std::size_t depthOfMain = 2;
    if (state.callDepth() != depthOfMain)
      return;
    if (std::exchange(isInCall_, false))
      ++successes[truths_];
    const auto *call = statement.as<ir::Call>();
    const std::string callee = call != nullptr ? program_.functions[call->callee].name : "";
    if (callee == api::probeFunction)
      truths_.at(state.evaluate(call->arguments[0]).number) = state.evaluate(call->arguments[1]).number != 0;
    isInCall_ = callee == operation_.prototype.name;
  }

  void ended(const interp::Outcome &outcome, const interp::State &) override {
    if (std::exchange(isInCall_, false) && outcome.isCounterexample())
      failures.insert(truths_);
  }

  std::map<Truths, std::size_t> successes;
  std::set<Truths> failures;

private:
  const ir::Program &program_;
  const api::Operation &operation_;
  Truths truths_;
  bool isInCall_ = false;
};

bool meets(const Truths &truths, const Choice &choice) {
  return llvm::all_of(choice, [&](std::size_t candidate) { return truths[candidate]; });
}

/// How many of the successful calls meet the choice, or 0 if a failing one does.
std::size_t meritOf(const CallWatcher &calls, const Choice &choice) {
  if (llvm::any_of(calls.failures, [&](const Truths &truths) { return meets(truths, choice); }))
    return 0;
  std::size_t merit = 0;
  for (const auto &[truths, count] : calls.successes)
    merit += meets(truths, choice) ? count : 0;
  return merit;
}

Choice bestChoice(const CallWatcher &calls, const std::vector<api::Candidate> &candidates) {
  Choice best;
  std::size_t bestMerit = 0, all = 0;
  const auto consider = [&](const Choice &choice) {
    if (const std::size_t merit = meritOf(calls, choice); merit > bestMerit)
      std::tie(best, bestMerit) = std::pair(choice, merit);
  };
  for (std::size_t first = 0; first < candidates.size(); ++first)
    consider({first});
  for (std::size_t first = 0; first < candidates.size(); ++first)
    for (std::size_t second = first + 1; second < candidates.size(); ++second)
      consider({first, second});
  for (const std::size_t count : llvm::make_second_range(calls.successes))
    all += count;
  return 10 * bestMerit >= all ? best : Choice();
}

/// An index below a container's capacity does no harm either, but the bound that is meant is its length.
void tighten(const CallWatcher &calls, const std::vector<api::Candidate> &candidates, Choice &choice) {
  const auto relationOf = [&](std::size_t index) {
    const std::string &text = candidates[index].condition.text();
    return text.substr(0, text.find(' ', text.find('<')));
  };
  for (std::size_t &chosen : choice) {
    const std::size_t loose = chosen, looseMerit = meritOf(calls, choice);
    std::size_t tightest = loose, tightestMerit = 0;
    for (chosen = 0; chosen < candidates.size() && candidates[loose].isUpperBound; ++chosen) {
      const auto isImplied = [&](const auto &entry) { return !entry.first[chosen] || entry.first[loose]; };
      const std::size_t merit = meritOf(calls, choice);
      if (candidates[chosen].isUpperBound && relationOf(chosen) == relationOf(loose) &&
          llvm::all_of(calls.successes, isImplied) && merit < looseMerit && merit > tightestMerit)
        std::tie(tightest, tightestMerit) = std::pair(chosen, merit);
    }
    chosen = tightest;
  }
}

/// Random runs miss the failures that need one particular value.
bool stillFails(const frontend::FrontendOptions &options, ir::PropertySet properties, api::Module module,
                const api::Operation &operation, const Choice &choice) {
  constexpr search::Effort effort{100'000, 2'000'000};
  for (api::Operation &each : module.operations)
    for (const std::size_t chosen : each.prototype.name == operation.prototype.name ? choice : Choice())
      each.conditions.push_back(operation.candidates[chosen].condition);
  const ir::Program program =
      api::translateWith(options, api::writeDriver(module, {.probed = &operation}), llvm::nulls());
  CallWatcher calls(program, operation);
  if (const std::optional<interp::Inputs> inputs = search::findCounterexample({program, properties}, {}, effort))
    interp::Interpreter(program).run(*inputs, {.properties = properties, .observer = &calls});
  return !calls.failures.empty();
}

} // namespace

std::optional<Event> suggestPrecondition(const frontend::FrontendOptions &options, ir::PropertySet properties,
                                         const api::Module &module, const Violation &violation) {
  constexpr unsigned mostRuns = 5'000;
  constexpr std::uint64_t mostSteps = 2'000'000;
  const auto operation = llvm::find_if(module.operations, [&](const api::Operation &each) {
    return !violation.calls.empty() && violation.calls.back().message.starts_with(each.prototype.name + "(");
  });
  if (operation == module.operations.end() || operation->candidates.empty() ||
      llvm::any_of(operation->arguments, std::mem_fn(&api::Argument::endsHandle)) ||
      violation.property == ir::Property::ValidMemtrack || violation.property == ir::Property::ValidMemcleanup)
    return std::nullopt;
  const ir::Program program =
      api::translateWith(options, api::writeDriver(module, {.probed = &*operation}), llvm::nulls());
  const interp::Interpreter interpreter(program);
  CallWatcher calls(program, *operation);
  properties.erase(ir::Property::ValidMemtrack);
  interp::RunOptions watching{.properties = properties, .observer = &calls};
  interpreter.run(interp::Inputs{violation.inputs}, watching);
  if (calls.failures.empty())
    return std::nullopt;
  const std::vector<Integer> constants = interp::constantsOf(program);
  watching.maxSteps = 5'000;
  for (std::uint64_t seed = 0, steps = 0; seed < mostRuns && steps < mostSteps; ++seed) {
    interp::RandomSource source(constants, seed,
                                {.scale = 3 + static_cast<unsigned>(seed % 24), .extremes = seed % 4 == 3});
    steps += interpreter.run(source, watching).steps;
  }

  Choice choice = bestChoice(calls, operation->candidates);
  if (choice.empty())
    return std::nullopt;
  tighten(calls, operation->candidates, choice);
  if (stillFails(options, properties, module, *operation, choice))
    return std::nullopt;
  std::vector<std::string> parts;
  for (const std::size_t chosen : choice)
    parts.push_back(
        operation->candidates[chosen].condition.filled([&](unsigned index) { return operation->parameters[index]; }));
  const api::Prototype &prototype = operation->prototype;
  return Event{prototype.file, prototype.line, prototype.column,
               "if callers must not do this, write before " + prototype.name + ": /*@ requires " +
                   llvm::join(parts, " && ") + "; */"};
}

} // namespace unheap::verify
