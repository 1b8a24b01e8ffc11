// Each pass must keep the outcome of every run.
#include "Equivalence.h"
#include "Samples.h"
#include "common/Paths.h"
#include "common/Source.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <gtest/gtest.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/raw_ostream.h>

#include <set>

namespace unheap::test {
namespace {

using namespace ir;

Program sampleProgram(const Sample &sample, PropertySet properties, DataModel model = DataModel::LP64) {
  return programOf(sample.source,
                   {.dataModel = model, .clearDeadPointers = properties.contains(Property::ValidMemtrack)});
}

class EachSample : public testing::TestWithParam<Sample> {};

TEST_P(EachSample, KeepsItsOutcomesThroughEachPass) {
  for (PropertySet properties : {allButTracking, memorySafety}) {
    bool tracks = properties.contains(Property::ValidMemtrack);
    std::vector<std::pair<const char *, std::function<void(Program &)>>> passes = {
        {"spellOutLifetimes", lower::spellOutLifetimes},
        {"removeRecursion", [&](Program &program) { lower::removeRecursion(program, tracks); }},
        {"inlineCalls", [&](Program &program) { lower::inlineCalls(program, tracks); }},
        {"simplifyMemory", [&](Program &program) { optimise::simplifyMemory(program, properties); }},
        {"expandBlockOperations", lower::expandBlockOperations},
        {"promoteBlocks", [&](Program &program) { optimise::promoteBlocks(program, properties); }}};
    Program original = sampleProgram(GetParam(), properties);
    for (std::size_t last = 0; last < passes.size(); ++last) {
      auto runPasses = [&](Program program) {
        for (std::size_t index = 0; index <= last; ++index)
          passes[index].second(program);
        return program;
      };
      ASSERT_EQ(findDifference(original, properties, runPasses, 30), std::nullopt) << passes[last].first;
    }
  }
}

TEST_P(EachSample, KeepsItsOutcomesAtTheObjectLevel) {
  for (DataModel model : {DataModel::ILP32, DataModel::LP64})
    for (PropertySet properties : {reachability, allButTracking, memorySafety, cleanup})
      EXPECT_EQ(findDifferenceInLowering(sampleProgram(GetParam(), properties, model), properties, 100), std::nullopt);
}

TEST_P(EachSample, KeepsItsOutcomesWithTheSingleRoundOfALargeProgram) {
  Program program = sampleProgram(GetParam(), memorySafety);
  program.variables.resize(20'000, {"unused"});
  EXPECT_EQ(findDifferenceInLowering(program, memorySafety), std::nullopt);
}

INSTANTIATE_TEST_SUITE_P(Lower, EachSample, testing::ValuesIn(samples),
                         [](const auto &sample) { return sample.param.name; });

TEST(ManyStops, ShareOneCheckForLostBlocks) {
  std::string source = "int main(void) { int stop = nondet() * 7, slip = nondet();";
  for (int index = 0; index < 400; ++index)
    source += llvm::formatv("char *p{0} = malloc(4); if (stop == {0}) {{ p{0} += slip; abort(); }", index);
  Program program = sampleProgram({"", (source + "abort(); }").c_str()}, memorySafety);
  EXPECT_EQ(findDifferenceInLowering(program, memorySafety), std::nullopt);
  Program objects = lower::lowerToObjects(program, {memorySafety});
  unsigned checks = 0;
  forEachStatement(objects.body(), [&](const Stmt &statement) { checks += statement.is<AssertTracked>() ? 1 : 0; });
  EXPECT_EQ(checks, 1U);
}

TEST(Comparison, NoticesALostStore) {
  Program program = programOf("int main(void) { int *p = calloc(1, 4); *p = 1; return *p; }");
  auto dropStores = [](Program changed) {
    for (Function &function : changed.functions)
      std::erase_if(function.body, [](const Stmt &statement) { return statement.is<Store>(); });
    return changed;
  };
  EXPECT_NE(findDifference(program, reachability, dropStores), std::nullopt);
}

TEST(Benchmarks, LowerAndKeepTheirOutcomes) {
  std::set<std::string> files;
  // The public tasks are no part of the project, and only add to its own.
  for (const char *folder : {"benchmarks/crafted", "benchmarks/harder", "benchmarks/held-out", "benchmarks/real-code",
                             "../shared/sv-benchmarks"}) {
    std::error_code absent;
    for (const auto &entry : std::filesystem::recursive_directory_iterator(sourceDirectory() / folder, absent))
      if (entry.path().extension() == ".c")
        files.insert(entry.path());
  }
  ASSERT_FALSE(files.empty());
  for (const std::string &file : files) {
    std::string diagnostics;
    llvm::raw_string_ostream stream(diagnostics);
    Program program =
        frontend::translate({.files = {file}, .dataModel = DataModel::ILP32, .clearDeadPointers = true}, stream);
    for (PropertySet properties : {allButTracking, memorySafety})
      EXPECT_EQ(findDifferenceInLowering(program, properties, 3), std::nullopt) << file;
  }
}

} // namespace
} // namespace unheap::test
