#include "Commands.h"
#include "CrashReporter.h"
#include "SharedOptions.h"
#include "Terminal.h"
#include "unheap/api/Api.h"
#include "unheap/driver/verify/Proofs.h"
#include "unheap/rewrite/emit/Emit.h"
#include "unheap/rewrite/handover/Handover.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::tool {
namespace {

struct EncodeArguments {
  std::vector<std::string> files;
  std::string output = "-";
  std::optional<emit::Target> target = emit::Target::TriCera; ///< Nothing for `smt`.
  std::optional<std::string> proof;
  std::optional<encode::EncodingOptions> encoding;
  task::InputOptions input;
};

std::optional<proof::Proof> readProof(const EncodeArguments &arguments) {
  if (!arguments.proof && !arguments.target)
    throw Error(ErrorKind::Usage, "--target smt writes the conditions of a proof, and needs --proof");
  if (!arguments.proof)
    return std::nullopt;
  if (arguments.target == emit::Target::Chc || arguments.target == emit::Target::Normalized)
    throw Error(ErrorKind::Usage, "with --proof, the target is smt, seahorn or tricera");
  if (arguments.encoding)
    throw Error(ErrorKind::Usage, "with --proof, no encoding can be chosen");
  checkOutputs({arguments.output}, {*arguments.proof});
  return verify::readProof(readTextFile(*arguments.proof), *arguments.proof);
}

emit::Output handOver(const check::Conditions &conditions, const EncodeArguments &arguments) {
  if (conditions.misfit)
    throw Error(ErrorKind::Usage, *conditions.misfit, *arguments.proof);
  return arguments.target ? handover::toC(conditions, *arguments.target) : emit::Output{handover::toSmtLib(conditions)};
}

int runEncode(const EncodeArguments &arguments) {
  if (arguments.encoding)
    encode::validate(*arguments.encoding);
  const std::optional<proof::Proof> proof = readProof(arguments);
  const task::Subject subject =
      task::subjectOf(arguments.files, arguments.input, proof ? std::optional(proof->properties) : std::nullopt);
  checkOutputs({arguments.output}, subject.inputFiles);

  const CrashReporter crashReporter;
  llvm::errs().enable_colors(diagnosticsInColour());
  ir::Program program = api::translate(subject.frontend, llvm::errs()).program;
  llvm::errs().clear_error();
  checkOutputs({arguments.output}, program.files);
  showWarnings(verify::warningsOf(program));

  emit::Output output =
      proof ? handOver(verify::conditionsOf(program, subject.properties, *proof), arguments)
            : emit::rewrite(std::move(program), subject.properties, arguments.encoding, *arguments.target);
  for (const std::string &warning : output.warnings)
    warn(warning);
  writeFile(arguments.output, std::move(output.text));
  return 0;
}

} // namespace

void addEncodeCommand(CommandLine &commandLine) {
  const std::string examples = "  unheap encode list.c -o list.enc.c\n"
                               "  unheap encode list.c --target seahorn -o list.enc.c\n"
                               "  unheap encode list.c --encoding RWf --cache --tag -o list.enc.c\n"
                               "  unheap encode task.yml --target chc -o task.smt2\n";
  commandLine.add("encode", "Rewrite C into heap-free C or Horn clauses", examples, [](const Command &command) {
    auto arguments = std::make_shared<EncodeArguments>();
    command.list("FILE", "FILE", arguments->files, "C files, or one task file");
    command.value("-o,--output", "OUT", arguments->output, "Write here instead of to standard output");
    command.value(
        "--target", "NAME",
        [&target = arguments->target](const std::string &text) {
          using enum emit::Target;
          target = choose<std::optional<emit::Target>>(text, {{"tricera", TriCera},
                                                              {"seahorn", SeaHorn},
                                                              {"chc", Chc},
                                                              {"normalized", Normalized},
                                                              {"smt", std::nullopt}});
        },
        "tricera, seahorn, chc, normalized or, with --proof, smt (default: tricera)");
    command.value("--proof", "FILE", arguments->proof, "Write this proof's conditions, for another tool to confirm");
    addEncodingOptions(command, arguments->encoding);
    addInputOptions(command, arguments->input);
    return [arguments, command] {
      arguments->input.clangArguments = command.clangArguments();
      return runEncode(*arguments);
    };
  });
}

} // namespace unheap::tool
