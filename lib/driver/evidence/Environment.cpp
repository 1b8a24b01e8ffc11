#include "Environment.h"

#include "Wording.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

#include <cstring>
#include <set>

namespace unheap::evidence {
namespace {

/// Past this, the bytes of a block are left as zeros.
constexpr Integer longestBlock = 1 << 24;

class AnswerCollector : public interp::Observer {
public:
  explicit AnswerCollector(const ir::Program &program) : program_(program) {}

  void statement(const ir::Stmt &statement, const interp::State &state) override {
    if (const auto *allocation = statement.as<ir::Allocate>(); allocation && allocation->holdsInput) {
      blocks_.emplace_back(answers.size(), state.blockCount() + 1);
      answers.push_back({allocation->name, state.evaluate(allocation->size).number, ""});
    } else if (const auto *release = statement.as<ir::Release>(); release && isInLibrary(state)) {
      readBlocks(state, state.evaluate(release->pointer).block);
    }
  }

  void drew(const interp::Draw &request, Integer value, const interp::State &state) override {
    const auto *havoc = request.statement.as<ir::Havoc>();
    if (havoc && request.origin == ir::Origin::Input && isInLibrary(state) && !isAllocator(havoc->source))
      answers.push_back({havoc->source, value});
  }

  void ended(const interp::Outcome & /*outcome*/, const interp::State &state) override {
    readBlocks(state, std::nullopt);
  }

  std::vector<Answer> answers;

private:
  bool isInLibrary(const interp::State &state) const { return program_.functions[state.function()].isLibrary; }

  /// A byte gets its value when the run first reads it or a copy of it, so this waits as long as it can.
  void readBlocks(const interp::State &state, std::optional<interp::BlockId> only) {
    for (const auto &[index, block] : blocks_) {
      if (block != only.value_or(block) || block > state.blockCount() || !state.block(block).isLive)
        continue;
      std::string &bytes = *answers[index].bytes;
      for (Integer offset = 0; offset < std::min(state.block(block).size, longestBlock); ++offset) {
        if (const std::optional<interp::Value> byte = state.peek(block, offset, ir::Type::machine(8, false))) {
          bytes.resize(static_cast<std::size_t>(offset));
          bytes += static_cast<char>(byte->number);
        }
      }
    }
  }

  const ir::Program &program_;
  std::vector<std::pair<std::size_t, interp::BlockId>> blocks_;
};

std::string stringLiteralOf(llvm::StringRef bytes) {
  std::string text = "\"";
  for (const char byte : bytes)
    text += llvm::isAlnum(byte) || byte == ' '
                ? std::string(1, byte)
                : llvm::formatv("\\{0}{1}{2}", (byte >> 6) & 3, (byte >> 3) & 7, byte & 7).str();
  return text + '"';
}

} // namespace

std::vector<Answer> answersIn(const ir::Program &program, const Counterexample &counterexample) {
  AnswerCollector collector(program);
  interp::Interpreter(program).run(counterexample.inputs, {.properties = {counterexample.violation.property},
                                                           .maxSteps = counterexample.violation.step,
                                                           .observer = &collector});
  return std::move(collector.answers);
}

std::string environmentOf(const ir::Program &program, const std::vector<Answer> &answers) {
  // clang-format off
  constexpr llvm::StringLiteral support =
#include "environment.c.inc"
      ;
  // clang-format on
  std::string table = "\n#define ANSWERS";
  for (const auto &[source, value, bytes] : answers)
    table += llvm::formatv(" \\\n  {{{0}, (long long){1}ULL, {2}, {3}},", stringLiteralOf(source),
                           static_cast<std::uint64_t>(value), bytes ? bytes->size() : 0,
                           bytes ? stringLiteralOf(*bytes) : "0");
  // The support has a section for each kind of source, so that the harness replaces no more than it must.
  std::set<std::string> macros;
  for (const Answer &answer : answers)
    macros.insert("\n#define ASKS_" + llvm::join(llvm::split(llvm::StringRef(answer.source).upper(), ' '), "_") + " 1");
  std::string text = support.str();
  for (const std::string &name : program.externalNames)
    if (const std::size_t at = text.find("\nREPLACES(" + name + ","); at != std::string::npos)
      text.replace(at + 1, std::strlen("REPLACES"), "LEAVES");
  return table + llvm::join(macros, "") + "\n\n" + text;
}

} // namespace unheap::evidence
