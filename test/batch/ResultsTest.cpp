#include "Records.h"

#include "common/TemporaryFolder.h"
#include "unheap/driver/batch/Batch.h"
#include "unheap/driver/batch/Ci.h"
#include "unheap/support/Json.h"
#include "unheap/support/TextFile.h"

#include <gmock/gmock.h>

namespace unheap::batch {
namespace {

using enum verify::Outcome;
using test::recordOf;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

Record failed(const std::string &task) {
  Record record = recordOf(task, Unknown, Safe);
  record.error = ErrorKind::Compilation;
  record.verdict.reason = "a.c:1:1: warning: odd\na.c:2:1: error: broken";
  return record;
}

TEST(Results, ReadBackAsTheyWereWritten) {
  Record full = recordOf("é \"a\"\n.yml", Unsafe, Unsafe);
  full.path = "/x/a.yml";
  full.named = true;
  full.options = "--timeout 3";
  full.expectedViolation = ir::Property::ValidFree;
  full.peakMemoryBytes = std::uint64_t{5} << 32;
  full.headers = {"a.h", "../b.h"};
  full.fingerprint = "f00d";
  const std::vector<Record> records{full, failed("b.c")};
  EXPECT_EQ(parseResults(toJson(records[0]) + "\n\n" + toJson(records[1]), "r"), records);
}

TEST(Results, ALastLineMayBeCutAnywhere) {
  const std::string line = toJson(recordOf("é.c", Unsafe));
  for (std::size_t length = 0; length < line.size(); ++length)
    ASSERT_EQ(parseResults(line + "\n" + line.substr(0, length), "r").size(), 1U) << length;
}

TEST(Results, AnyOtherDamageIsAnError) {
  const std::string line = toJson(recordOf("a.c", Safe)) + "\n";
  auto isRefused = [](const std::string &text, const std::string &why) {
    EXPECT_THAT([&] { parseResults(text, "r"); }, ThrowsMessage<Error>(HasSubstr(why)));
  };
  isRefused(line.substr(0, 40) + "\n" + line, "not a JSON object");
  isRefused("the user's own notes", "not a JSON object");
  isRefused(std::string(100000, '['), "not a JSON object");
  isRefused(R"({"task": "a.c"})", "results_version");
  isRefused(R"({"results_version": 2})", "format 2");
  isRefused(R"({"results_version": 1, "task": 3})", "task");
}

TEST(Results, ScoreNothingThatTheCompetitionWouldNot) {
  Record slow = recordOf("t", Safe, Safe, "auto", 901), claimed = recordOf("t", Safe, Safe);
  Record pastAnAccess = recordOf("t", Unsafe, Unsafe), mixed = recordOf("t", Safe, Safe);
  claimed.verdict.engine = "seahorn";
  pastAnAccess.verdict.invalidAccess = verify::Event{"t", 3, 1, "null dereference"};
  mixed.verdict.properties = ir::defaultProperties;
  for (const Record &record :
       {slow, claimed, pastAnAccess, mixed, recordOf("t", Bounded, Safe), recordOf("t", Bounded, Unsafe)})
    EXPECT_EQ(scoreOf(record), 0);
  claimed.verdict.properties = {ir::Property::ValidMemcleanup};
  EXPECT_EQ(scoreOf(claimed), 2) << "it needs no witness";
}

TEST(Results, AreScoredAsInTheCompetition) {
  EXPECT_EQ(scoreOf(recordOf("t", Safe, Safe)), 2);
  EXPECT_EQ(scoreOf(recordOf("t", Unsafe, Unsafe)), 1);
  EXPECT_EQ(scoreOf(recordOf("t", Unsafe, Safe)), -16);
  EXPECT_EQ(scoreOf(recordOf("t", Safe, Unsafe)), -32);
  EXPECT_EQ(scoreOf(recordOf("t", Unknown, Safe)), 0);
  EXPECT_EQ(scoreOf(recordOf("t", Safe)), 0);
  Record other = recordOf("t", Unsafe, Unsafe);
  other.expectedViolation = ir::Property::ValidFree;
  EXPECT_EQ(gradeOf(other), Grade::OtherViolation);
  EXPECT_EQ(scoreOf(other), 0);
}

bool gotWorse(const Record &before, const Record &now) {
  return compareWithBaseline(std::span(&now, 1), std::span(&before, 1)).front().isWorse;
}

TEST(Baseline, OnlyLossesAndNewBugsAreWorse) {
  const std::vector<std::tuple<verify::Outcome, verify::Outcome, bool>> changes{
      {Safe, Safe, false},    {Safe, Unknown, true},     {Safe, Unsafe, true},
      {Unknown, Safe, false}, {Unknown, Unknown, false}, {Unknown, Unsafe, true},
      {Unsafe, Safe, false},  {Unsafe, Unknown, true},   {Unsafe, Unsafe, false}};
  for (auto [before, now, isWorse] : changes)
    EXPECT_EQ(gotWorse(recordOf("t", before), recordOf("t", now)), isWorse) << nameOf(before) << " " << nameOf(now);
  EXPECT_FALSE(gotWorse(recordOf("t", Unknown, Unsafe), recordOf("t", Unsafe, Unsafe)));
  EXPECT_TRUE(gotWorse(recordOf("t", Unsafe, Unsafe), recordOf("t", Safe, Unsafe)));
  EXPECT_TRUE(gotWorse(recordOf("t", Safe, Safe), failed("t")));
  EXPECT_FALSE(gotWorse(recordOf("other", Safe), recordOf("t", Unknown)));
}

TEST(Baseline, PrefersTheSameConfiguration) {
  EXPECT_TRUE(gotWorse(recordOf("t", Safe, Safe, "horn"), recordOf("t", Unknown, Safe, "search")));
  const std::vector baseline{recordOf("t", Safe, Safe, "horn"), recordOf("t", Unknown, Safe, "search")};
  const std::vector now{recordOf("t", Unknown, Safe, "horn"), recordOf("t", Unknown, Safe, "search")};
  const std::vector<Finding> findings = compareWithBaseline(now, baseline);
  EXPECT_EQ(describeRegression(findings[0]), "was safe, is now unknown");
  EXPECT_FALSE(findings[1].isWorse);
}

std::vector<Record> oneOfEach() {
  return {recordOf("good.c", Safe, Safe), recordOf("a <b>&\x01 #1.c", Unsafe), recordOf("wrong.c", Safe, Unsafe),
          recordOf("slow.c", Unknown), failed("broken.c")};
}

TEST(JUnit, CountsAndEscapes) {
  const std::vector<Record> records = oneOfEach();
  const std::string xml = toJUnit(compareWithBaseline(records, {}), false);
  EXPECT_THAT(xml, HasSubstr(R"(name="auto" tests="5" failures="2" errors="1" time="2.500" skipped="1")"));
  EXPECT_THAT(xml, HasSubstr(R"(<testcase name="good.c" classname="auto" time="0.500"/>)"));
  EXPECT_THAT(xml, HasSubstr(R"(name="a &#60;b&#62;&#38;\x01 #1.c")"));
  EXPECT_THAT(xml, HasSubstr(R"(<error message="a.c:2:1: error: broken">)"));
  EXPECT_THAT(xml, Not(HasSubstr("<b>")));
  EXPECT_THAT(toJUnit(compareWithBaseline(records, {}), true), HasSubstr(R"(failures="3")"));
}

TEST(Sarif, LocatesBugsAndTheirRuns) {
  const std::vector<Record> records = oneOfEach();
  const llvm::json::Value log = llvm::cantFail(parseJson(toSarif(compareWithBaseline(records, {}), "1")));
  const llvm::json::Array &results = *log.getAsObject()->getArray("runs")->front().getAsObject()->getArray("results");
  std::vector<std::string> rules;
  for (const llvm::json::Value &result : results)
    rules.push_back(result.getAsObject()->getString("ruleId")->str());
  EXPECT_THAT(rules, testing::ElementsAre("unreach-call", "wrong-verdict", "undecided", "not-verified"));
  const std::string bug = llvm::formatv("{0}", results.front());
  EXPECT_THAT(bug, HasSubstr(R"({"uri":"a%20%3Cb%3E%26%01%20%231.c"},"region":{"startColumn":3,"startLine":7})"));
  EXPECT_THAT(bug, HasSubstr(R"("threadFlows":[{"locations":[{"location":{"message":{"text":"n = 3"})"));
}

TEST(Sarif, IsWhatCodeHostsNeed) {
  const test::TemporaryFolder folder;
  Record bug = test::recordOf(toValidUtf8(folder.write("caf\xE9.c", "\n\n\n\n\n\né!")), verify::Outcome::Unsafe);
  bug.verdict.violation->event.message = "f[0](1) == (int){0}";
  bug.verdict.warnings = {{.message = "beware"}};
  const std::vector<Record> records{bug};
  const llvm::json::Value log = llvm::cantFail(parseJson(toSarif(compareWithBaseline(records, {}), "1")));
  const llvm::json::Object &run = *log.getAsObject()->getArray("runs")->front().getAsObject();
  const std::string result = llvm::formatv("{0}", run.getArray("results")->front());
  EXPECT_THAT(result, HasSubstr(R"(caf%E9.c"},"region":{"startColumn":2,"startLine":7})"));
  EXPECT_THAT(result, HasSubstr(R"(f\\[0\\](1) == (int){{0}})"));
  const std::string warning = llvm::formatv("{0}", run.getArray("results")->back());
  EXPECT_THAT(warning, HasSubstr(R"("region":{"startColumn":1,"startLine":1}}}],"message":{"text":"beware"})"));
  for (const llvm::json::Value &rule : *run.getObject("tool")->getObject("driver")->getArray("rules"))
    EXPECT_TRUE(rule.getAsObject()->getObject("fullDescription") && rule.getAsObject()->getObject("help"));
  EXPECT_THAT(toJUnit(compareWithBaseline(records, {}), false), HasSubstr("beware"));
}

TEST(BatchOptions, ShardsCountFromOne) {
  EXPECT_EQ(parseShard("2/3").index, 2U);
  for (const char *text : {"0/3", "4/3", "1/0", "1", "-1/2", "1/2/3", ""})
    EXPECT_THROW(parseShard(text), Error) << text;
}

TEST(BatchOptions, ThePapersPresetHasItsTenColumns) {
  const std::vector<Configuration> preset = presetNamed("paper", {.verify = {.timeoutSeconds = 9}});
  ASSERT_EQ(preset.size(), 10U);
  EXPECT_EQ(nameOf(preset.back()), "RWf_CT");
  EXPECT_EQ(describe(preset.back(), {}), "--engine horn --encoding RWf --cache --tag --timeout 9");
  EXPECT_THROW(presetNamed("paper", {.verify = {.engine = verify::searchEngine}}), Error);
}

} // namespace
} // namespace unheap::batch
