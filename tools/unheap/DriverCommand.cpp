#include "Commands.h"
#include "CrashReporter.h"
#include "SharedOptions.h"
#include "Terminal.h"
#include "unheap/api/Api.h"
#include "unheap/support/Error.h"
#include "unheap/system/OutputFile.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::tool {
namespace {

struct DriverArguments {
  std::vector<std::string> files;
  std::string output = "-";
  task::InputOptions input;
};

int runDriver(const DriverArguments &arguments) {
  if (!arguments.input.api)
    throw Error(ErrorKind::Usage, "--api is required; see 'unheap driver --help'");
  const task::Subject subject = task::subjectOf(arguments.files, arguments.input);
  checkOutputs({arguments.output}, subject.inputFiles);

  const CrashReporter crashReporter;
  llvm::errs().enable_colors(diagnosticsInColour());
  const api::Module module = api::readModule(subject.frontend, llvm::errs());
  llvm::errs().clear_error();
  checkOutputs({arguments.output}, module.files);
  for (const auto &[prototype, reason] : module.omissions)
    showWarnings({{prototype.file, prototype.line, prototype.column, prototype.name + " is left out: " + reason}});
  for (const std::string &warning : module.warnings)
    warn(warning);
  writeFile(arguments.output, api::writeDriver(module, {.path = arguments.output}));
  return 0;
}

} // namespace

void addDriverCommand(CommandLine &commandLine) {
  const std::string examples = "  unheap driver list.c --api list.h -o list_driver.c\n"
                               "  unheap verify list.c list_driver.c   # after any edits\n";
  commandLine.add(
      "driver", "Write a main that calls a header's functions in every order", examples, [](const Command &command) {
        auto arguments = std::make_shared<DriverArguments>();
        command.list("FILE", "FILE", arguments->files, "The C files that define the functions");
        command.value("-o,--output", "OUT.c", arguments->output, "Write here instead of to standard output");
        addInputOptions(command, arguments->input);
        return [arguments, command] {
          arguments->input.clangArguments = command.clangArguments();
          return runDriver(*arguments);
        };
      });
}

} // namespace unheap::tool
