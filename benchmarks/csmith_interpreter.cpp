// Interprets a program from Csmith, and prints its checksum as the compiled program does.
// Usage: csmith_interpreter FILE ILP32|LP64 CLANG_ARGUMENT...
#include "unheap/frontend/Frontend.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap {
namespace {

constexpr int unfinishedStatus = 20;

class ChecksumPrinter : public interp::Observer {
public:
  explicit ChecksumPrinter(const ir::Program &program) : program_(program) {}

  void statement(const ir::Stmt &statement, const interp::State &state) override {
    const auto *call = statement.as<ir::Call>();
    if (call && program_.functions[call->callee].name == "platform_main_end")
      llvm::outs() << "checksum = " << llvm::utohexstr(state.evaluate(call->arguments[0]).number) << "\n";
  }

private:
  const ir::Program &program_;
};

int interpret(const std::vector<std::string> &arguments) {
  if (arguments.size() < 2)
    throw Error(ErrorKind::Usage, "expected a file and a data model");
  ir::Program program =
      frontend::translate({.files = {arguments[0]},
                           .clangArguments = {arguments.begin() + 2, arguments.end()},
                           .dataModel = arguments[1] == "ILP32" ? ir::DataModel::ILP32 : ir::DataModel::LP64},
                          llvm::errs());
  ChecksumPrinter printer(program);
  const interp::Inputs argumentCount{.values = {1}};
  interp::Outcome outcome =
      interp::Interpreter(program).run(argumentCount, {.maxSteps = 2'000'000'000, .observer = &printer});
  if (outcome.ending == interp::Ending::Finished)
    return 0;
  std::string why = outcome.ending == interp::Ending::Overflowed ? "signed overflow" : outcome.reason;
  llvm::errs() << program.describe(outcome.location)
               << ": the run did not finish: " << (outcome.violation ? outcome.violation->message : why) << "\n";
  return unfinishedStatus;
}

} // namespace
} // namespace unheap

int main(int argc, char **argv) {
  try {
    return unheap::interpret({argv + 1, argv + argc});
  } catch (const unheap::Error &error) {
    llvm::errs() << error.diagnostic() << "\n";
    return static_cast<int>(error.kind());
  }
}
