#include "Commands.h"
#include "ScopeOptions.h"
#include "SharedOptions.h"
#include "Terminal.h"
#include "unheap/driver/verify/Proofs.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

namespace unheap::tool {
namespace {

constexpr int proofRejected = 1;

struct CheckArguments {
  std::vector<std::string> files;
  std::string proof;
  task::InputOptions input;
  verify::VerifyOptions options{.timeoutSeconds = 0};
};

int runCheck(CheckArguments arguments) {
  arguments.options.savedProof = readTextFile(arguments.proof);
  const ir::PropertySet stored = verify::readProof(*arguments.options.savedProof, arguments.proof).properties;
  const task::Subject subject =
      task::subjectOf(arguments.files, arguments.input, stored.empty() ? std::nullopt : std::optional(stored));

  StatusLine status;
  verify::Result result = verify::verify(subject, {}, arguments.options, status.hooks());
  status.erase();

  if (result.savedProofRejection) {
    showWarnings(result.verdict.warnings);
    writeStandardOutput(toPrintable("REJECTED: " + arguments.proof + " does not prove " +
                                    task::nameOf(subject.properties) + " of this program\n  " +
                                    *result.savedProofRejection + "\n"));
    return proofRejected;
  }
  result.verdict.engine.reset();
  writeStandardOutput(toText(result.verdict));
  return exitCodeOf(result.verdict.outcome);
}

} // namespace

void addCheckCommand(CommandLine &commandLine) {
  const std::string examples = "  unheap verify list.c --proof list.proof\n"
                               "  unheap check list.c --proof list.proof\n";
  commandLine.add(
      "check", "Check a saved proof against a program, without searching", examples, [](const Command &command) {
        auto arguments = std::make_shared<CheckArguments>();
        command.list("FILE", "FILE", arguments->files, "C files, or one task file");
        command
            .value("--proof", "FILE", arguments->proof, "The proof; its properties are checked unless others are named")
            .required();
        command.flag("--show-invariants", arguments->options.showInvariants, "Print the invariants of the proof");
        addReachOption(command, arguments->options);
        addLimitOptions(command, arguments->options);
        addInputOptions(command, arguments->input);
        return [arguments, command] {
          arguments->input.clangArguments = command.clangArguments();
          return runCheck(*arguments);
        };
      });
}

} // namespace unheap::tool
