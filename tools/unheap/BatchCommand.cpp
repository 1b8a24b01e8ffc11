#include "BatchProgress.h"
#include "Commands.h"
#include "ScopeOptions.h"
#include "SharedOptions.h"

#include "unheap/driver/batch/Ci.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FormatVariadic.h>

#include <filesystem>

namespace unheap::tool {
namespace {

constexpr const char *batchExamples =
    "  unheap batch heap.set --property valid-memsafety --jobs 4 --out results   # run it again to resume\n"
    "  unheap batch harnesses/ --expect safe --strict --junit junit.xml --sarif unheap.sarif\n"
    "  unheap batch heap.set --preset paper --timeout 60 --out comparison\n"
    "  unheap batch heap.set --encode-only --target seahorn --encoding RWf --out encoded\n";

struct BatchArguments {
  batch::BatchOptions options{.producerVersion = UNHEAP_VERSION};
  batch::Configuration configuration;
  std::vector<std::string> presets;
  bool encodeOnly = false;
  std::optional<std::string> junit, sarif, baseline;
  bool strict = false;
  bool json = false;
  bool showInvariants = false;
  bool printSlurmScript = false;
};

emit::Target batchTargetNamed(const std::string &name) {
  using enum emit::Target;
  return choose<emit::Target>(name,
                              {{"tricera", TriCera}, {"seahorn", SeaHorn}, {"chc", Chc}, {"normalized", Normalized}});
}

void declareBatchOptions(const Command &command, BatchArguments &arguments) {
  batch::BatchOptions &options = arguments.options;
  command.list("TASKS", "SET|FOLDER|TASK", options.tasks, "Task files, C files, .set files, folders and globs");
  command.value("-o,--out", "FOLDER", options.folder, "Where results.jsonl goes (default: results)");
  command.count("-j,--jobs", options.jobs, "Tasks to run at once (default: one for each core)");
  command.value(
      "--shard", "I/N", [&](const std::string &text) { options.shard = batch::parseShard(text); },
      "Run every Nth task, starting with the Ith (from 1)");
  command.flag("--slurm-script", arguments.printSlurmScript, "Print a script that runs shards as a Slurm job array");
  command.value("--name", "NAME", arguments.configuration.name,
                "Name this configuration, and keep its results beside the folder's others");
  command.list("--preset", "NAME", arguments.presets, "Run configurations side by side: paper, extensions or engines");
  command.flag("--encode-only", arguments.encodeOnly, "Write the encoded tasks, with task files, and verify nothing");
  command.value(
      "--target", "NAME", [&](const std::string &name) { arguments.configuration.target = batchTargetNamed(name); },
      "Encode only, for tricera (the default), seahorn, chc or normalized");
}

void declareResultOptions(const Command &command, BatchArguments &arguments) {
  batch::BatchOptions &options = arguments.options;
  command.value("--proof,--proofs", "FOLDER", options.proofFolder,
                "Save proofs here, and check them before searching (default: OUT/proofs)");
  command.value("--harness", "FOLDER", options.harnessFolder, "Save a harness for each bug");
  command.value("--witness", "FOLDER", options.witnessFolder, "Save an SV-COMP witness for each bug and each proof");
  command.value("--heap-graph", "FOLDER", options.heapGraphFolder, "Save a picture of the heap at each bug");
  command.flag("--show-invariants", arguments.showInvariants, "Print each proof's invariants");
  command.flag("--json", arguments.json, "Print the results as JSON lines, and the rest on standard error");
}

void declareCiOptions(const Command &command, BatchArguments &arguments) {
  command.value(
      "--expect", "safe|unsafe",
      [&](const std::string &name) {
        arguments.options.expected = chooseByName(name, {verify::Outcome::Safe, verify::Outcome::Unsafe});
      },
      "The verdict expected of C files, and of tasks that state none");
  command.flag("--strict", arguments.strict, "Fail when a task is left undecided");
  command.value("--baseline", "FOLDER", arguments.baseline, "Fail when a verdict is worse than in these results");
  command.value("--junit", "OUT.xml", arguments.junit, "Write the results as JUnit XML");
  command.value("--sarif", "OUT.sarif", arguments.sarif, "Write the findings as SARIF");
}

std::vector<batch::Configuration> configurationsOf(const BatchArguments &arguments) {
  batch::Configuration base = arguments.configuration;
  if (base.name && base.name->empty())
    throw Error(ErrorKind::Usage, "--name needs a name");
  if (arguments.encodeOnly && !base.target)
    base.target = emit::Target::TriCera;
  if (arguments.presets.empty())
    return {base};
  std::vector<batch::Configuration> configurations;
  for (const std::string &preset : arguments.presets)
    llvm::append_range(configurations, batch::presetNamed(preset, base));
  return configurations;
}

std::string totalsLine(const batch::Configuration &configuration, std::span<const batch::Record> records) {
  const std::string name = toValidUtf8(nameOf(configuration));
  batch::Totals totals;
  for (const batch::Record &record : records)
    if (record.configuration == name)
      totals.add(record);
  std::string line = llvm::formatv("{0}: {1} task{2}, ", name, totals.tasks, totals.tasks == 1 ? "" : "s");
  if (configuration.target)
    return line + llvm::formatv("{0} encoded, {1} failed\n", totals.encoded, totals.tasks - totals.encoded).str();
  line += llvm::formatv("{0} decided ({1} safe, {2} unsafe), {3} wrong, {4} unknown", totals.solved(), totals.safe,
                        totals.unsafe, totals.wrong, totals.unknown + totals.errors);
  if (totals.errors != 0)
    line += llvm::formatv(" ({0} for an error)", totals.errors);
  if (totals.bestScore != 0)
    line += llvm::formatv(", score {0} of {1}", totals.score, totals.bestScore);
  return line + llvm::formatv(", {0:f1} s of CPU\n", totals.cpuSeconds).str();
}

/// A line for each reason to fail.
std::string complaintsAbout(std::span<const batch::Finding> findings, bool strict) {
  std::string text;
  for (const batch::Finding &finding : findings) {
    const batch::Record &record = *finding.record;
    const batch::Grade grade = gradeOf(record);
    const std::string subject = record.task + " [" + record.configuration + "]: ";
    if (grade == batch::Grade::Wrong)
      text += llvm::formatv("wrong: {0}{1}, expected {2}\n", subject, nameOf(record.verdict.outcome),
                            nameOf(*record.expected));
    else if (finding.isWorse)
      text += "worse than the baseline: " + subject + describeRegression(finding) + "\n";
    else if (strict && !isSolved(grade) && grade != batch::Grade::Encoded)
      text += "undecided: " + subject + summaryOf(record) + "\n";
  }
  return text;
}

/// Reads the baseline before the batch can change it, and keeps the CI files from replacing it.
std::vector<batch::Record> baselineOf(const BatchArguments &arguments) {
  if (!arguments.baseline)
    return {};
  const std::filesystem::path path = *arguments.baseline;
  for (const std::string &output : arguments.options.otherOutputs) {
    std::error_code ignored;
    if (equivalent(path, output, ignored) || equivalent(path / "results.jsonl", output, ignored))
      throw Error(ErrorKind::Usage, "the batch would write over its baseline", output);
  }
  return batch::readResults(path);
}

void writeBatchOutputs(const BatchArguments &arguments, std::span<const batch::Finding> findings) {
  std::vector<OutputFile> files;
  if (arguments.junit)
    files.push_back({*arguments.junit, toJUnit(findings, arguments.strict)});
  if (arguments.sarif)
    files.push_back({*arguments.sarif, toSarif(findings, UNHEAP_VERSION)});
  writeFiles(files);
  if (arguments.json)
    for (const batch::Finding &finding : findings)
      writeStandardOutput(toJson(*finding.record) + "\n");
}

int runBatchCommand(BatchArguments &arguments) {
  if (arguments.printSlurmScript) {
    writeStandardOutput(batch::slurmScript());
    return 0;
  }
  batch::BatchOptions &options = arguments.options;
  if (options.tasks.empty())
    throw Error(ErrorKind::Usage, "batch needs a task, a set or a folder; see unheap batch --help");
  options.configurations = configurationsOf(arguments);
  for (const std::optional<std::string> &output : {arguments.junit, arguments.sarif}) {
    if (!output)
      continue;
    options.otherOutputs.push_back(*output);
    // These often lie in the batch's own folder, which need not exist yet. A failure shows when they are checked.
    std::error_code ignored;
    std::filesystem::create_directories(std::filesystem::path(*output).parent_path(), ignored);
  }
  const std::vector<batch::Record> baseline = baselineOf(arguments);

  BatchProgress progress(
      {.namesConfigurations = options.configurations.size() > 1,
       .showsInvariants = arguments.showInvariants,
       .avoidsStandardOutput = arguments.json || llvm::any_of(options.otherOutputs, isStandardOutput)});
  const std::vector<batch::Record> records = batch::runBatch(options, progress);
  const std::vector<batch::Finding> findings = compareWithBaseline(records, baseline);
  writeBatchOutputs(arguments, findings);

  const auto unmatched = llvm::count_if(findings, [](const batch::Finding &finding) { return !finding.before; });
  if (arguments.baseline && unmatched != 0)
    progress.note(llvm::formatv("the baseline has no counterpart for {0} of {1} results", unmatched, findings.size()));
  const auto warned =
      llvm::count_if(records, [](const batch::Record &record) { return !record.verdict.warnings.empty(); });
  if (warned != 0)
    progress.note(llvm::formatv("{0} of {1} results have warnings", warned, records.size()));
  const std::string complaints = complaintsAbout(findings, arguments.strict);
  std::string summary = complaints;
  for (const batch::Configuration &configuration : options.configurations)
    summary += totalsLine(configuration, records);
  progress.print(toPrintable(summary));
  return complaints.empty() ? 0 : 1;
}

} // namespace

void addBatchCommand(CommandLine &commandLine) {
  commandLine.add("batch", "Verify or encode many tasks side by side", batchExamples, [](const Command &command) {
    auto arguments = std::make_shared<BatchArguments>();
    declareBatchOptions(command, *arguments);
    declareResultOptions(command.group("Results"), *arguments);
    declareCiOptions(command.group("Continuous integration"), *arguments);
    addScopeOptions(command, arguments->configuration.verify);
    addEngineOptions(command, arguments->configuration.verify);
    addInputOptions(command, arguments->options.input);
    return [arguments, command] {
      arguments->options.input.clangArguments = command.clangArguments();
      return runBatchCommand(*arguments);
    };
  });
}

} // namespace unheap::tool
