#include "ApiReport.h"

#include "Suggest.h"
#include "Variant.h"
#include "Wire.h"
#include "unheap/driver/evidence/Counterexample.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

ApiFunction functionOf(const api::Prototype &prototype, std::string message) {
  return {prototype.name, {prototype.file, prototype.line, prototype.column, std::move(message)}};
}

ApiCoverage coverageOf(const api::Module &module) {
  ApiCoverage coverage;
  for (const api::Operation &operation : module.operations)
    if (coverage.covered.empty() || coverage.covered.back().name != operation.prototype.name)
      coverage.covered.push_back(functionOf(operation.prototype, roleOf(module, operation)));
  for (const api::Omission &omission : module.omissions)
    coverage.leftOut.push_back(functionOf(omission.prototype, omission.reason));
  return coverage;
}

/// What fails in the driver, such as the loss of a block, is the doing of the function that it called last.
void moveOutOfDriver(const api::Module &module, Violation &violation) {
  const api::Prototype &first = module.operations.front().prototype;
  const Event blamed = violation.calls.empty() ? Event{first.file, first.line, first.column} : violation.calls.back();
  if (violation.event.file == frontend::driverFileName)
    violation.event = {blamed.file, blamed.line, blamed.column,
                       violation.event.message + (blamed.message.empty() ? "" : ", after " + blamed.message)};
  for (Event &step : violation.steps)
    if (step.file == frontend::driverFileName)
      step = &step == &violation.steps.back() ? violation.event : Event{.message = step.message};
}

bool takesPointer(const ir::Program &program, const std::string &entry) {
  return llvm::any_of(program.functions, [&](const ir::Function &function) {
    return function.name == entry && llvm::any_of(function.parameters, [&](ir::VarId parameter) {
             return program.variables[parameter].type.isPointer() &&
                    program.variables[parameter].role == ir::Role::User;
           });
  });
}

} // namespace

Hooks withDriverInHarness(Hooks hooks, const std::optional<api::Module> &module) {
  for (Exhibitor &exhibitor : hooks.exhibitors)
    exhibitor = [inner = exhibitor, &module](const ir::Program &program, const evidence::Counterexample &bug) {
      Exhibit exhibit = inner(program, bug);
      if (exhibit.isLinked && module)
        exhibit.text = api::withDriver(*module, exhibit.path, exhibit.text);
      if (exhibit.isLinked && bug.violation.message.starts_with(frontend::preconditionFailure))
        exhibit.warnings.emplace_back(
            "a precondition is a comment, so the compiled program does not stop where it fails");
      return exhibit;
    };
  return hooks;
}

void reportOnApi(const task::Subject &subject, const api::Translated &translated, Verdict &verdict) {
  const std::string &entry = subject.frontend.entry;
  if (!translated.module) {
    if (entry != "main" && takesPointer(translated.program, entry))
      verdict.notes.push_back("--entry gives " + entry +
                              " pointers to no object; --api HEADER.h calls it with what the "
                              "module's other functions make");
    return;
  }
  verdict.api = coverageOf(*translated.module);
  if (!verdict.violation)
    return;
  moveOutOfDriver(*translated.module, *verdict.violation);
  // A guess must not cost the verdict.
  constexpr double secondsForSuggestion = 3;
  const std::string packed = resultWithin(secondsForSuggestion, [&] {
    const std::optional<Event> suggestion =
        suggestPrecondition(subject.frontend, subject.properties, *translated.module, *verdict.violation);
    return suggestion ? packEvent(*suggestion) : "";
  });
  if (!packed.empty())
    verdict.suggestion = unpackEvent(packed);
}

} // namespace unheap::verify
