// The programs of programs/ show the same numbers when Clang compiles them as when the interpreter runs them.
#include "common/Paths.h"
#include "common/TemporaryFolder.h"
#include "unheap/frontend/Frontend.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/system/Run.h"

#include <gtest/gtest.h>
#include <llvm/Support/raw_ostream.h>

#include <sstream>

namespace unheap::test {
namespace {

struct ShownNumbers : interp::Oracle {
  void assertPredicate(const ir::AssertPredicate &, std::span<const Integer> arguments) override {
    lines.push_back(toString(arguments[0]) + " " + toString(arguments[1]));
  }
  bool assumePredicate(const ir::AssumePredicate &, std::span<const Integer>, interp::State &) override {
    return false;
  }
  Integer select(ir::VarId, Integer) override { return 0; }

  std::vector<std::string> lines;
};

using ProgramAndModel = std::tuple<std::string, ir::DataModel>;

class Native : public testing::TestWithParam<ProgramAndModel> {};

TEST_P(Native, AgreesWithTheInterpreter) {
  using enum ir::Property;
  auto [name, dataModel] = GetParam();
  bool isNarrow = dataModel == ir::DataModel::ILP32;
  std::string file = sourceDirectory() / "test/frontend/programs" / (name + ".c");

  // One data model also runs with dead pointers cleared, which must change nothing.
  ir::Program program =
      frontend::translate({.files = {file}, .dataModel = dataModel, .clearDeadPointers = isNarrow}, llvm::errs());
  ShownNumbers shown;
  interp::Outcome outcome = interp::Interpreter(program).run(
      interp::Inputs{}, {.properties = {UnreachCall, ValidDeref, ValidFree, ValidMemtrack, ValidMemcleanup, NoOverflow},
                         .maxSteps = 100'000'000,
                         .oracle = &shown});
  ASSERT_EQ(outcome.ending, interp::Ending::Finished)
      << program.describe(outcome.location) << outcome.reason << (outcome.violation ? outcome.violation->message : "");
  EXPECT_FALSE(outcome.dependsOnUnmodelled);

  TemporaryFolder folder;
  std::string binary = folder.pathOf("native");
  auto built = process::run(
      {{"clang-19", "-w", "-Wno-implicit-int", "-DNATIVE", isNarrow ? "-m32" : "-O0", file, "-lm", "-o", binary}});
  if (isNarrow && !std::filesystem::exists(binary))
    GTEST_SKIP() << "this machine cannot link 32-bit programs";
  ASSERT_TRUE(std::filesystem::exists(binary)) << built.errors;
  std::istringstream printed(process::run({{binary}}).output);
  std::size_t count = 0;
  for (std::string line; std::getline(printed, line); ++count) {
    ASSERT_LT(count, shown.lines.size());
    ASSERT_EQ(shown.lines[count], line) << "as a line of " << file << " and a value; number " << count;
  }
  EXPECT_EQ(count, shown.lines.size());
}

INSTANTIATE_TEST_SUITE_P(Programs, Native,
                         testing::Combine(testing::Values("integers", "control", "aggregates", "pointers", "library",
                                                          "floats", "extensions", "parsing"),
                                          testing::Values(ir::DataModel::LP64, ir::DataModel::ILP32)),
                         [](const testing::TestParamInfo<ProgramAndModel> &test) {
                           return std::get<0>(test.param) +
                                  (std::get<1>(test.param) == ir::DataModel::LP64 ? "64" : "32");
                         });

} // namespace
} // namespace unheap::test
