#include "Commands.h"
#include "SharedOptions.h"
#include "Terminal.h"
#include "unheap/emit/Emit.h"
#include "unheap/support/Error.h"
#include "unheap/support/OutputFile.h"

#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/raw_ostream.h>

#include <csignal>
#include <new>
#include <unistd.h>

namespace unheap::tool {
namespace {

struct EncodeArguments {
  std::vector<std::string> files;
  std::string output = "-";
  emit::Target target = emit::Target::TriCera;
  std::optional<encode::EncodingOptions> encoding;
  verify::InputOptions input;
};

[[noreturn]] void exitWith(ErrorKind kind, std::string_view message) {
  writeStandardError(message);
  _exit(static_cast<int>(kind));
}

[[noreturn]] void exitOutOfMemory() { exitWith(ErrorKind::Unsupported, "unheap: error: out of memory\n"); }

/// Unlike the other commands, this one runs Clang in the main process, where nothing else would report a crash.
class CrashReporter {
public:
  CrashReporter() {
    useStack({stack_.data(), 0, stack_.size()});
    struct sigaction action{};
    action.sa_flags = SA_ONSTACK;
    action.sa_handler = [](int) {
      exitWith(ErrorKind::Internal, "unheap: error: crashed while rewriting the program\n");
    };
    for (int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL})
      sigaction(signal, &action, nullptr);
    // Clang is built without exceptions, so a failed allocation cannot be left to unwind.
    llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { exitOutOfMemory(); });
    std::set_new_handler(exitOutOfMemory);
  }
  ~CrashReporter() { useStack({nullptr, SS_DISABLE, 0}); }
  CrashReporter(const CrashReporter &) = delete;
  CrashReporter &operator=(const CrashReporter &) = delete;

private:
  static void useStack(const stack_t &stack) { sigaltstack(&stack, nullptr); }

  std::vector<char> stack_ = std::vector<char>(65536);
};

int runEncode(const EncodeArguments &arguments) {
  const encode::EncodingOptions encoding = arguments.encoding.value_or(encode::EncodingOptions{});
  encode::validate(encoding);
  const verify::Subject subject = verify::subjectOf(arguments.files, arguments.input);
  checkOutputs({arguments.output}, subject.inputFiles);

  const CrashReporter crashReporter;
  llvm::errs().enable_colors(diagnosticsInColour());
  ir::Program program = frontend::translate(subject.frontend, llvm::errs());
  llvm::errs().clear_error();
  checkOutputs({arguments.output}, program.files);
  showWarnings(verify::warningsOf(program));

  emit::Output output = emit::rewrite(std::move(program), subject.properties, encoding, arguments.target);
  for (const std::string &warning : output.warnings)
    warn(warning);
  writeFile(arguments.output, std::move(output.text));
  return 0;
}

} // namespace

void addEncodeCommand(CommandLine &commandLine) {
  const std::string examples = "  unheap encode list.c -o list.enc.c\n"
                               "  unheap encode list.c --encoding RWf --cache --tag --target seahorn -o list.enc.c\n"
                               "  unheap encode task.yml --target chc -o task.smt2\n";
  commandLine.add("encode", "Rewrite C into heap-free C or Horn clauses", examples, [](const Command &command) {
    auto arguments = std::make_shared<EncodeArguments>();
    command.list("FILE", "FILE", arguments->files, "C files, or one task file");
    command.value("-o,--output", "OUT", arguments->output, "Write here instead of to standard output");
    command.value(
        "--target", "NAME",
        [&target = arguments->target](const std::string &text) {
          using enum emit::Target;
          target = choose<emit::Target>(
              text, {{"tricera", TriCera}, {"seahorn", SeaHorn}, {"chc", Chc}, {"normalized", Normalized}});
        },
        "tricera, seahorn, chc or normalized (default: tricera)");
    addEncodingOptions(command, arguments->encoding);
    addInputOptions(command, arguments->input);
    return [arguments, command] {
      arguments->input.clangArguments = command.clangArguments();
      return runEncode(*arguments);
    };
  });
}

} // namespace unheap::tool
