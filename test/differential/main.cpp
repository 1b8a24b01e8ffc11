// The long differential run. benchmarks/differential builds and starts it.
#include "Comparison.h"
#include "Generator.h"
#include "unheap/support/Error.h"
#include "unheap/system/OutputFile.h"

#include <llvm/Support/CommandLine.h>

#include <filesystem>
#include <iostream>

namespace {

namespace cl = llvm::cl;
using namespace unheap::differential;

constexpr std::uint64_t programsPerCompilation = 100;

std::string sourceOf(const GeneratedProgram &program, unheap::ir::PropertySet properties) {
  std::string text = "//";
  for (unheap::ir::Property property : properties.members())
    text.append(" --property ").append(unheap::ir::nameOf(property));
  return text + '\n' + prelude + program.text;
}

/// Each file's first line names its properties.
void writeBuggy(const std::filesystem::path &folder, std::uint64_t seed, std::uint64_t count) {
  for (; count > 0; ++seed) {
    if (std::optional<BuggyProgram> buggy = buggyProgramFor(seed)) {
      unheap::writeFile(folder / (std::to_string(seed) + ".unsafe.c"), sourceOf(buggy->program, buggy->properties));
      --count;
    }
  }
}

/// Prints the findings that are new since the last call.
void printNew(const char *kind, const std::vector<Finding> &findings, std::size_t &printed) {
  for (; printed < findings.size(); ++printed)
    std::cout << kind << " at seed " << findings[printed].seed << ": " << findings[printed].text << '\n';
  std::cout.flush();
}

bool compareAll(std::uint64_t first, std::uint64_t count, double cpuSeconds) {
  Tally tally;
  std::size_t disagreements = 0;
  std::size_t failures = 0;
  for (std::uint64_t done = 0; done < count; done += programsPerCompilation) {
    compare(first + done, std::min(programsPerCompilation, count - done), cpuSeconds, tally);
    printNew("DISAGREEMENT", tally.disagreements, disagreements);
    printNew("failure", tally.failures, failures);
    std::cerr << tally.counts["programs"] << " of " << count << " programs\n";
  }
  for (const auto &[name, number] : tally.counts)
    std::cout << name << ": " << number << '\n';
  std::cout << "failures: " << failures << "\ndisagreements: " << disagreements << '\n';
  return disagreements == 0;
}

} // namespace

int main(int argc, char **argv) {
  cl::OptionCategory options("Options");
  cl::opt<std::uint64_t> first("first", cl::desc("The first seed (default: 0)"), cl::cat(options));
  cl::opt<std::uint64_t> count("count", cl::desc("How many programs (default: 5000)"), cl::init(5000),
                               cl::cat(options));
  cl::opt<double> limit("limit", cl::desc("CPU seconds for each engine on each program (default: 0.05)"),
                        cl::init(0.05), cl::cat(options));
  cl::opt<std::uint64_t> shown("show", cl::desc("Only print the program of this seed"), cl::cat(options));
  cl::opt<std::string> buggy("write-buggy", cl::desc("Only write programs with a known bug into this folder"),
                             cl::cat(options));
  cl::HideUnrelatedOptions(options);
  cl::ParseCommandLineOptions(argc, argv,
                              "Compares native runs, the interpreter and the engines on generated programs.\n");
  try {
    if (!buggy.empty())
      writeBuggy(buggy.getValue(), first, count);
    else if (shown.getNumOccurrences() > 0)
      std::cout << sourceOf(programFor(shown), propertiesFor(programFor(shown)));
    else if (!compareAll(first, count, limit))
      return 1;
    return 0;
  } catch (const unheap::Error &error) {
    std::cerr << error.diagnostic() << '\n';
    return static_cast<int>(error.kind());
  }
}
