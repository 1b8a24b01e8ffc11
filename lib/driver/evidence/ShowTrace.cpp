#include "unheap/driver/evidence/Counterexample.h"

#include "CallLog.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/FileSystem.h>

#include <map>

namespace unheap::evidence {
namespace {

constexpr std::size_t longestQuote = 100;

class SourceLines {
public:
  explicit SourceLines(const ir::Program &program) : program_(program) {}

  /// Empty when the file cannot be read.
  std::string at(ir::Location location) {
    auto [file, isNew] = texts_.try_emplace(location.file);
    if (isNew)
      file->second = read(program_.files[location.file]);
    llvm::StringRef rest = file->second;
    for (std::uint32_t line = 1; line < location.line && !rest.empty(); ++line)
      rest = rest.split('\n').second;
    llvm::StringRef line = rest.split('\n').first.trim();
    return line.size() > longestQuote ? line.take_front(longestQuote).str() + " ..." : line.str();
  }

private:
  static std::string read(const std::string &path) {
    try {
      return llvm::sys::fs::is_regular_file(path) ? readTextFile(path) : "";
    } catch (const Error &) {
      return "";
    }
  }

  const ir::Program &program_;
  std::map<std::uint32_t, std::string> texts_;
};

std::string labelled(const TraceStep &step, const Counterexample &counterexample) {
  switch (step.kind) {
  case TraceStep::Kind::InvalidAccess:
    return "invalid access: " + step.text;
  case TraceStep::Kind::Violation:
    return "violates " + std::string(ir::nameOf(counterexample.violation.property)) + ": " + step.text;
  default:
    return step.text;
  }
}

bool isQuoted(TraceStep::Kind kind) {
  using enum TraceStep::Kind;
  return kind == Allocation || kind == Release || kind == InvalidAccess || kind == Violation;
}

} // namespace

std::string showTrace(const ir::Program &program, const Counterexample &counterexample) {
  SourceLines source(program);
  std::string text = counterexample.calls.empty() ? "" : "The calls:\n";
  for (const TraceStep &call : counterexample.calls)
    text += (call.kind == TraceStep::Kind::Omission ? "  ... " : "  ") + call.text + "\n";
  text += counterexample.calls.empty() ? "" : "The steps:\n";
  for (const TraceStep &step : counterexample.trace) {
    if (step.location.line == 0) {
      text += (step.kind == TraceStep::Kind::Omission ? "  ... " : "  ") + labelled(step, counterexample) + "\n";
      continue;
    }
    text += "  " + (isInDriver(program, step.location) ? "the caller" : program.describe(step.location)) + ": " +
            labelled(step, counterexample) + "\n";
    if (std::string line = isQuoted(step.kind) ? source.at(step.location) : ""; !line.empty())
      text += "      | " + line + "\n";
  }
  if (counterexample.invalidAccess)
    text += "The run goes on past the invalid access as if it did no harm. A compiled program may stop there.\n";
  if (counterexample.restsOnUninitialised)
    text += "The run rests on uninitialised memory, which a harness cannot set.\n";
  if (counterexample.inputs.reusesAddresses)
    text += "In this run a new block gets the address of a dead one, which a sanitizer prevents.\n";
  else if (counterexample.restsOnUnspecified)
    text += "The run rests on a choice that C leaves to the library or the compiler, which a harness cannot make.\n";
  return toPrintable(text);
}

} // namespace unheap::evidence
