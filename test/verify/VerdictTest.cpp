#include "unheap/driver/verify/Verdict.h"
#include "unheap/driver/verify/Schedule.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>

namespace unheap::verify {
namespace {

Verdict unsafeVerdict() {
  return {.outcome = Outcome::Unsafe,
          .engine = "search",
          .seconds = 0.08,
          .properties = {ir::Property::UnreachCall},
          .assumptions = {"no signed overflow", "malloc succeeds"},
          .checked = true,
          .violation = Violation{ir::Property::UnreachCall, {"list.c", 19, 3, "assertion fails"}, {3}}};
}

TEST(Verdict, JsonHasTheFixedMembers) {
  EXPECT_EQ(
      toJson(unsafeVerdict()),
      R"({"version":1,"verdict":"unsafe","engine":"search","encoding":null,"seconds":0.080,)"
      R"("properties":["unreach-call"],"assumptions":["no signed overflow","malloc succeeds"],"checked":true,)"
      R"("violation":{"property":"unreach-call","file":"list.c","line":19,"column":3,"message":"assertion fails",)"
      R"("inputs":[3],"steps":[]},"warnings":[],"notes":[],"tried":[]})");
}

TEST(Verdict, JsonKeepsEveryMember) {
  Verdict verdict = unsafeVerdict();
  verdict.encoding = "RW --cache";
  verdict.violation->inputs = {-powerOfTwo(63), powerOfTwo(64) - 1, powerOfTwo(100), -1};
  verdict.violation->steps = {{"a \"b\".c", 1, 2, "x\\y\n"}};
  verdict.trace = "trace";
  verdict.evidence = "evidence";
  verdict.invariants = "invariants";
  verdict.invalidAccess = Event{"list.c", 7, 1, "null"};
  verdict.warnings = {{"list.c", 2, 9, "placed"}, {.message = "general"}};
  verdict.notes = {"note"};
  verdict.tried = {{"horn", "Spacer", 1.5, "was stopped"}};
  EXPECT_EQ(parseVerdict(toJson(verdict), "f"), verdict);

  const Verdict unknown{.reason = "timeout"};
  EXPECT_EQ(parseVerdict(toJson(unknown), "f"), unknown);
}

TEST(Verdict, TextInAnotherEncodingBreaksNeitherJsonNorTerminal) {
  Verdict verdict = unsafeVerdict();
  verdict.violation->event.file = "caf\xE9\x1B.c";
  EXPECT_EQ(parseVerdict(toJson(verdict), "f").violation->event.file, "caf\xC3\xA9\x1B.c");
  EXPECT_TRUE(
      toText(verdict).starts_with("UNSAFE: unreach-call is violated at caf\xC3\xA9\\x1B.c:19:3: assertion fails\n"));
}

TEST(Verdict, OtherJsonIsRefused) {
  for (const std::string &text : std::vector<std::string>{
           "", "[]", "{}", R"({"verdict":"maybe"})", R"({"verdict":"safe","version":2})",
           R"({"verdict":"safe","properties":["termination"]})", R"({"verdict":"safe","seconds":-1})",
           R"({"verdict":"unsafe","violation":{"line":4294967296}})", std::string(1'000'000, '[')})
    EXPECT_THROW(parseVerdict(text, "f"), Error) << text.substr(0, 80);
}

/// The seconds that each contender has received when the time is up.
std::vector<double> simulate(const std::vector<Share> &shares, double seconds, unsigned processors) {
  std::vector<Contender> contenders;
  contenders.reserve(shares.size());
  for (const Share &share : shares)
    contenders.push_back({share});
  for (double now = 0; now < seconds;) {
    for (std::size_t runner : chooseRunners(contenders, now, processors))
      contenders[runner].received += sliceAfter(now);
    now += sliceAfter(now);
  }
  std::vector<double> received;
  received.reserve(shares.size());
  for (const Contender &contender : contenders)
    received.push_back(contender.received);
  return received;
}

TEST(Schedule, TimeIsSharedByWeight) {
  const std::vector<double> received =
      simulate({{.weight = 1}, {.weight = 6}, {.weight = 3, .startsAfter = 5}}, 100, 1);
  EXPECT_NEAR(received[0], 10, 1);
  EXPECT_NEAR(received[1], 60, 1);
  EXPECT_NEAR(received[2], 30, 1);
}

TEST(Schedule, AHeadStartGoesFirst) {
  EXPECT_EQ(simulate({{.weight = 100}, {.headStart = 0.2}}, 0.19, 1)[0], 0);
  EXPECT_GT(simulate({{.weight = 100}, {.headStart = 0.2}}, 0.3, 1)[0], 0);
}

TEST(Schedule, ALateStarterGetsOnlyIdleProcessors) {
  EXPECT_EQ(simulate({{}, {.startsAfter = 2}}, 1.9, 1)[1], 0);
  EXPECT_GT(simulate({{}, {.startsAfter = 2}}, 1.9, 2)[1], 1.8);
}

TEST(Schedule, ALargeMachineFillsGradually) {
  const std::vector<Contender> many(40);
  EXPECT_EQ(chooseRunners(many, 0, 32).size(), 1U);
  EXPECT_EQ(chooseRunners(many, 1, 32).size(), 32U);
}

} // namespace
} // namespace unheap::verify
