#include "Commands.h"
#include "ScopeOptions.h"
#include "SharedOptions.h"
#include "Terminal.h"
#include "unheap/driver/batch/Ci.h"
#include "unheap/driver/evidence/Drawing.h"
#include "unheap/driver/evidence/Harness.h"
#include "unheap/driver/witness/Witness.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <filesystem>

namespace unheap::tool {
namespace {

struct VerifyArguments {
  std::vector<std::string> files;
  task::InputOptions input;
  verify::VerifyOptions options;
  bool json = false;
  std::optional<std::string> harness;
  std::optional<std::string> fuzzerInput;
  std::optional<std::string> heapGraph;
  std::optional<std::string> witness;
  std::optional<std::string> proof;
  std::optional<std::string> earlierProof;
  std::optional<std::string> sarif;
};

std::vector<std::string> possibleOutputs(const VerifyArguments &arguments, ir::PropertySet properties) {
  std::vector<std::string> paths;
  for (const auto *path :
       {&arguments.harness, &arguments.fuzzerInput, &arguments.heapGraph, &arguments.proof, &arguments.sarif})
    if (*path)
      paths.push_back(**path);
  if (arguments.witness)
    llvm::append_range(paths, witness::possiblePaths(*arguments.witness, properties));
  return paths;
}

std::string draw(const evidence::HeapGraph &graph, llvm::StringRef path) {
  return path.ends_with_insensitive(".svg") ? evidence::toSvg(graph) : evidence::toGraphviz(graph);
}

std::optional<evidence::HeapGraph> graphOfInvariant(const verify::Result &result) {
  if (!result.proof)
    return std::nullopt;
  const proof::Proof proof = proof::parseProof(*result.proof, {});
  const auto *shapes = std::get_if<proof::ShapeProof>(&proof.argument);
  return shapes != nullptr ? evidence::graphOf(*shapes) : std::nullopt;
}

std::vector<verify::Exhibitor> exhibitorsFor(const VerifyArguments &arguments, const task::Subject &subject) {
  std::vector<verify::Exhibitor> exhibitors;
  if (arguments.harness)
    exhibitors.emplace_back([&](const ir::Program &program, const evidence::Counterexample &bug) {
      evidence::Harness harness = evidence::makeHarness(program, bug, subject.frontend.entry);
      return verify::Exhibit{*arguments.harness, std::move(harness.text), std::move(harness.warnings),
                             /*isLinked=*/true};
    });
  if (arguments.fuzzerInput)
    exhibitors.emplace_back([&](const ir::Program &program, const evidence::Counterexample &bug) {
      evidence::Harness harness = evidence::makeHarness(program, bug, subject.frontend.entry);
      if (!harness.fuzzerInput)
        throw Error(ErrorKind::Usage,
                    *arguments.fuzzerInput + " is not written, because the run has not called LLVMFuzzerTestOneInput");
      return verify::Exhibit{*arguments.fuzzerInput, std::move(*harness.fuzzerInput), std::move(harness.warnings)};
    });
  if (arguments.heapGraph)
    exhibitors.emplace_back([&](const ir::Program &, const evidence::Counterexample &bug) {
      return verify::Exhibit{*arguments.heapGraph, draw(bug.heap, *arguments.heapGraph)};
    });
  return exhibitors;
}

void addWitness(const std::string &path, const task::Subject &subject, verify::Hooks &hooks) {
  const auto make = [&](const ir::Program &program, const auto &evidence) {
    witness::Witness made = witness::makeWitness(
        program, evidence, {path, subject.frontend.files, specificationOf(subject), UNHEAP_VERSION});
    return verify::Exhibit{std::move(made.path), std::move(made.text), std::move(made.warnings)};
  };
  hooks.exhibitors.emplace_back(make);
  hooks.proofExhibitors.emplace_back(make);
}

/// Starts from the proof that `--start-from` names, or else from the one that `--proof` is about to replace.
verify::VerifyOptions withEarlierProof(const VerifyArguments &arguments) {
  verify::VerifyOptions options = arguments.options;
  std::error_code ignored;
  if (!arguments.earlierProof && !(arguments.proof && !isStandardOutput(*arguments.proof) &&
                                   std::filesystem::is_regular_file(*arguments.proof, ignored)))
    return options;
  try {
    const std::string &path = arguments.earlierProof ? *arguments.earlierProof : *arguments.proof;
    const proof::Proof earlier = proof::parseProof(options.hintingProof.emplace(readTextFile(path)), path);
    // A bound is as quick to find as to check, and an outdated kind of proof is to be replaced.
    if (options.engine == verify::autoEngine && (std::holds_alternative<proof::InvariantProof>(earlier.argument) ||
                                                 std::holds_alternative<proof::ShapeProof>(earlier.argument)))
      options.savedProof = options.hintingProof;
  } catch (const Error &) {
    if (arguments.earlierProof)
      throw;
  }
  return options;
}

std::string sarifOf(const VerifyArguments &arguments, const verify::Verdict &verdict) {
  const std::string task = arguments.input.api.value_or(arguments.files.empty() ? "" : arguments.files.front());
  const batch::Record record{
      .task = toValidUtf8(task), .configuration = std::string(arguments.options.engine.name), .verdict = verdict};
  return batch::toSarif(std::array{batch::Finding{&record}}, UNHEAP_VERSION);
}

/// The files that the verdict has contents for. An old file that the user could take for a new one gets a warning.
std::vector<OutputFile> filesFor(const VerifyArguments &arguments, const verify::Result &result) {
  std::vector<OutputFile> files;
  for (const verify::Exhibit &exhibit : result.exhibits) {
    llvm::for_each(exhibit.warnings, warn);
    if (!exhibit.path.empty())
      files.push_back({exhibit.path, exhibit.text});
  }
  if (arguments.proof && result.proof)
    files.push_back({*arguments.proof, *result.proof});
  else if (arguments.proof)
    warn(*arguments.proof + " is not written, because there is no proof");
  const auto invariant = arguments.heapGraph ? graphOfInvariant(result) : std::nullopt;
  if (invariant)
    files.push_back({*arguments.heapGraph, draw(*invariant, *arguments.heapGraph)});
  if (result.verdict.outcome != verify::Outcome::Unsafe)
    for (const auto *path : {&arguments.harness, &arguments.fuzzerInput, &arguments.heapGraph})
      if (*path && !(invariant && path == &arguments.heapGraph))
        warn(**path + " is not written, because no bug was found");
  if (arguments.witness && result.verdict.outcome != verify::Outcome::Unsafe && !result.proof)
    warn(*arguments.witness + " is not written, because there is neither a bug nor a proof");
  if (arguments.sarif)
    files.push_back({*arguments.sarif, sarifOf(arguments, result.verdict)});
  return files;
}

int runVerify(const VerifyArguments &arguments) {
  const task::Subject subject = task::subjectOf(arguments.files, arguments.input);
  const std::vector<std::string> outputs = possibleOutputs(arguments, subject.properties);
  checkOutputs(outputs, subject.inputFiles);
  if (arguments.earlierProof && arguments.earlierProof != arguments.proof)
    checkOutputs(outputs, {*arguments.earlierProof});
  const bool outputIsTaken = llvm::any_of(outputs, isStandardOutput);
  if (outputIsTaken && arguments.json)
    throw Error(ErrorKind::Usage, "--json needs standard output for itself, but another output goes there");
  const verify::Engine engine = arguments.options.engine;
  if (arguments.options.encoding && !verify::takesEncoding(engine))
    warn("--engine " + std::string(engine.name) + " does not use the encoding options");

  StatusLine status;
  verify::Hooks hooks = status.hooks();
  hooks.exhibitors = exhibitorsFor(arguments, subject);
  if (arguments.witness)
    addWitness(*arguments.witness, subject, hooks);
  const verify::Result result = verify::verify(subject, withEarlierProof(arguments), hooks);
  status.erase();

  // A failure to write the verdict does not cost the files, nor the other way round.
  const auto save = [&] {
    checkOutputs(outputs, result.sources);
    writeFiles(filesFor(arguments, result));
  };
  const std::string report = arguments.json ? toJson(result.verdict) + "\n" : toText(result.verdict);
  try {
    (outputIsTaken ? writeStandardError : writeStandardOutput)(report);
  } catch (const Error &) {
    save();
    throw;
  }
  save();
  return exitCodeOf(result.verdict.outcome);
}

} // namespace

void addVerifyCommand(CommandLine &commandLine) {
  const std::string examples =
      "  unheap verify list.c\n"
      "  unheap verify list.c --api list.h --property all\n"
      "  unheap verify list.c --property valid-memsafety --proof list.proof --show-invariants\n"
      "  unheap verify list.c --harness bug.c   # then: cc -g -fsanitize=address list.c bug.c\n"
      "  unheap verify queue.c test.c --entry test_queue --json -- -Iinclude -DDEPTH=4\n";
  commandLine.add("verify", "Prove a program safe, or find a bug that runs", examples, [](const Command &command) {
    auto arguments = std::make_shared<VerifyArguments>();
    command.list("FILE", "FILE", arguments->files, "C files, or one task file");
    command.count("-j,--jobs", arguments->options.jobs, "Run this many attempts at once (default: one for each core)");
    addScopeOptions(command, arguments->options);
    command.value("--start-from", "PROOF", arguments->earlierProof,
                  "Try this saved proof first, and use it as hints if it no longer fits");
    const Command results = command.group("Results");
    results.flag("--json", arguments->json, "Print the verdict as one JSON object");
    results.flag("--show-invariants", arguments->options.showInvariants, "Print the invariants of a proof");
    results.value("--proof", "OUT", arguments->proof,
                  "Save the proof, for 'unheap check'; one that is there is the start");
    results.value("--sarif", "OUT", arguments->sarif, "Write the verdict as SARIF, for a code host to mark the line");
    results.value("--harness", "OUT.c", arguments->harness, "Write C that makes the compiled program show the bug");
    results.value("--fuzzer-input", "OUT", arguments->fuzzerInput,
                  "Write the bytes on which LLVMFuzzerTestOneInput fails");
    results.value("--heap-graph", "OUT", arguments->heapGraph,
                  "Draw the heap at the bug, or the shapes of a proof: SVG for OUT.svg, else Graphviz");
    results.value("--witness", "OUT", arguments->witness,
                  "Write an SV-COMP witness: GraphML for OUT.graphml, else YAML");
    addInputOptions(command, arguments->input);
    addEngineOptions(command, arguments->options);
    return [arguments, command] {
      arguments->input.clangArguments = command.clangArguments();
      return runVerify(*arguments);
    };
  });
}

} // namespace unheap::tool
