#include "Support.h"

#include "common/Source.h"
#include "common/TemporaryFolder.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/support/Error.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::test {

std::string endingOf(const ir::Program &program, std::vector<Integer> inputs) {
  using enum ir::Property;
  interp::Outcome outcome = interp::Interpreter(program).run(
      interp::Inputs{std::move(inputs)},
      {.properties = {UnreachCall, ValidDeref, ValidFree, ValidMemtrack, ValidMemcleanup, NoOverflow}});
  if (outcome.dependsOnUnmodelled)
    return "unmodelled";
  if (outcome.violation)
    return std::string(nameOf(outcome.violation->property)) + " at " + std::to_string(outcome.violation->location.line);
  if (outcome.ending == interp::Ending::GaveUp)
    return "gave up: " + outcome.reason;
  if (outcome.ending != interp::Ending::Finished)
    return outcome.ending == interp::Ending::Blocked ? "blocked" : "unfinished";
  return outcome.restsOnUninitialised ? "uninitialised" : "ok";
}

std::string endingOf(std::string_view source, std::vector<Integer> inputs, frontend::FrontendOptions options) {
  options.clearDeadPointers = true;
  return endingOf(programOf(source, options), std::move(inputs));
}

std::string errorOf(const frontend::FrontendOptions &options) {
  try {
    frontend::translate(options, llvm::nulls());
    return "accepted";
  } catch (const Error &error) {
    std::string place = error.place().substr(error.place().rfind('/') + 1);
    return std::to_string(static_cast<int>(error.kind())) + " " + place + ": " + error.what();
  }
}

std::string errorOf(std::string_view source) {
  TemporaryFolder folder;
  return errorOf({.files = {folder.write("test.c", source)}});
}

} // namespace unheap::test
