// `unheap check`, built from the trusted libraries alone.
#include "InputOptions.h"
#include "unheap/api/Api.h"
#include "unheap/kernel/check/Checker.h"
#include "unheap/support/Error.h"
#include "unheap/support/Stack.h"
#include "unheap/support/TextFile.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <llvm/ADT/StringExtras.h>

#include <iostream>

namespace unheap::tool {
namespace {

constexpr int proofRejected = 1;

int checkFile(const std::vector<std::string> &files, const task::InputOptions &input, const std::string &proofFile) {
  const proof::Proof proof = proof::parseProof(readTextFile(proofFile), proofFile);
  const task::Subject subject = task::subjectOf(files, input, proof.properties);
  const ir::Program program = api::translate(subject.frontend, llvm::errs()).program;
  const check::Judgement judgement = check::checkProof(program, subject.properties, proof);

  const std::string properties = task::nameOf(subject.properties);
  std::string text;
  if (judgement.rejection) {
    text = "REJECTED: " + proofFile + " does not prove " + properties + " of this program\n  " + *judgement.rejection +
           '\n';
  } else {
    const std::vector<std::string> assumptions =
        check::allAssumptions(program, subject.properties, textsOf(judgement.assumptions));
    text = "SAFE: the proof shows " + properties + "\n  evidence:    " + check::evidenceOf(proof) +
           "\n  assumptions: " + (assumptions.empty() ? "none" : llvm::join(assumptions, "; ")) + '\n';
  }
  for (const ir::Warning &warning : program.warnings) {
    const std::string place = program.describe(warning.location);
    text += "  warning:     " + (place.empty() ? "" : place + ": ") + warning.text + '\n';
  }
  if (!(std::cout << toPrintable(text) << std::flush))
    throw Error(ErrorKind::Usage, "cannot write to standard output");
  return judgement.rejection ? proofRejected : 0;
}

int run(std::vector<std::string> arguments) {
  std::vector<std::string> files;
  std::string proofFile;
  task::InputOptions input;
  CLI::App app(
      "Check a saved proof against a program, with unheap's trusted code alone.\nArguments after -- go to Clang.",
      "unheap-check");
  app.set_version_flag("--version", "unheap-check " UNHEAP_VERSION);
  app.add_option("FILE", files, "C files, or one task file");
  app.add_option("--proof", proofFile, "The proof; its properties are checked unless others are named")->required();
  declareInputOptions(app, input);

  if (const auto dashes = std::ranges::find(arguments, "--"); dashes != arguments.end()) {
    input.clangArguments.assign(dashes + 1, arguments.end());
    arguments.erase(dashes, arguments.end());
  }
  try {
    std::ranges::reverse(arguments); // As CLI11 takes them.
    app.parse(arguments);
  } catch (const CLI::ParseError &error) {
    return app.exit(error) == 0 ? 0 : static_cast<int>(ErrorKind::Usage);
  }
  return checkFile(files, input, proofFile);
}

int report(const Error &error) {
  std::cerr << toPrintable(error.diagnostic()) << '\n';
  return static_cast<int>(error.kind());
}

} // namespace
} // namespace unheap::tool

int main(int argc, char **argv) {
  using namespace unheap;
  int code = 0;
  try {
    runOnBigStack([&] { code = tool::run({argv + 1, argv + argc}); });
  } catch (const Error &error) {
    code = tool::report(error);
  } catch (const std::exception &error) {
    code = tool::report(Error(ErrorKind::Internal, error.what()));
  }
  return code;
}
