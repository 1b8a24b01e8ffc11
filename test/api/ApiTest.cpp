#include "Workshop.h"

namespace unheap::test {
namespace {

class EachModule : public Workshop, public testing::WithParamInterface<std::string> {
protected:
  static std::string arguments() {
    return GetParam() + ".c --api " + GetParam() + ".h --property unreach-call,valid-memsafety";
  }
};

TEST_P(EachModule, IsProvedFromItsHeader) {
  const verify::Verdict verdict = verdictOf(arguments());
  ASSERT_EQ(verdict.outcome, verify::Outcome::Safe) << toText(verdict);
  EXPECT_TRUE(verdict.api->leftOut.empty()) << toText(verdict);
  for (const verify::Check &check : verdict.checks)
    EXPECT_EQ(check.isReached, true) << eventText(check.place);
}

TEST_P(EachModule, HasABugThatRuns) {
  ASSERT_TRUE(ends(unheap("verify " + arguments() + " --harness replay.c -- -DBUG"), 10, "The calls:"));
  ASSERT_TRUE(ends(shell("cc -g -DBUG -fsanitize=address " + GetParam() + ".c replay.c"), 0));
  EXPECT_THAT(shell("./a.out").errors, HasSubstr("Sanitizer"));
}

TEST_P(EachModule, HasADriverThatCompilesCleanly) {
  EXPECT_TRUE(ends(unheap("driver " + arguments() + " -o d.c && cc -std=c99 -Wall -Wextra -Werror -c d.c"), 0));
}

INSTANTIATE_TEST_SUITE_P(, EachModule,
                         testing::Values("by-value", "chain", "cleared", "counted", "held", "intrusive", "iterator",
                                         "opaque", "out-parameter", "owner", "pool", "statics", "text", "two-handles"));

using Api = Workshop;

TEST_F(Api, AWrittenDriverGivesTheSameVerdicts) {
  ASSERT_TRUE(ends(shell("mkdir out && \"$0\" driver held.c --api held.h -o out/d.c"), 0));
  EXPECT_TRUE(ends(unheap("verify held.c out/d.c"), 0));
  EXPECT_TRUE(ends(unheap("verify held.c out/d.c -- -DBUG"), 10));
}

TEST_F(Api, TheShortestSequenceIsShownWithItsStrings) {
  const verify::Verdict verdict = verdictOf("opaque.c --api opaque.h -- -DBUG");
  ASSERT_TRUE(verdict.violation);
  EXPECT_EQ(verdict.violation->calls.size(), 5U) << toText(verdict);
  EXPECT_TRUE(verdict.trace.starts_with("The calls:\n  f4() returns #1\n  f3(#1, 0)\n")) << verdict.trace;
  EXPECT_TRUE(ends(unheap("verify text.c --api text.h -- -DBUG"), 10, "  count_spaces(\"%\")\n"));
}

TEST_F(Api, WhatCannotBeCalledIsListedWithItsReason) {
  folder_.write("m.h", "int plain(int);\nint missing(void);\nint many(int, ...);\nint third(int *cells);\n"
                       "/*@ requires \\false; */ int never(void);\n");
  folder_.write("m.c", "#include \"m.h\"\nint plain(int x) { return x; }\nint many(int x, ...) { return x; }\n"
                       "int third(int *cells) { return cells[2]; }\nint never(void) { return *(int *)0; }\n");
  const verify::Verdict verdict = verdictOf("m.c --api m.h");
  ASSERT_EQ(verdict.api->leftOut.size(), 4U) << toText(verdict);
  EXPECT_EQ(verdict.api->covered.at(0).name, "plain");
  EXPECT_EQ(verdict.api->leftOut[0].place, (verify::Event{"m.h", 2, 5, "none of the files defines it"}));
  EXPECT_THAT(verdict.api->leftOut[2].place.message, HasSubstr("requires \\valid(cells"));
  EXPECT_TRUE(ends(unheap("verify --api m.h"), 4, "m.h:1:5: error: the driver can call no function"));
}

TEST_F(Api, AMissingPreconditionIsSuggested) {
  ASSERT_TRUE(ends(shell("sed -i '/0 <= i/d' held.h"), 0));
  EXPECT_TRUE(ends(unheap("verify held.c --api held.h"), 10, "/*@ requires 0 <= i && i < v->length; */"));
  EXPECT_FALSE(verdictOf("two-handles.c --api two-handles.h --property all -- -DBUG").suggestion);
}

TEST_F(Api, AFunctionThatNoRunCallsIsNamed) {
  ASSERT_TRUE(ends(shell("sed -i 's/0 <= i </v->length <= i </' held.h"), 0));
  EXPECT_TRUE(ends(unheap("verify held.c --api held.h --require-reached"), 20, "no run calls vec_get"));
}

TEST_F(Api, AProofIsCheckedWithTheSameDriver) {
  ASSERT_TRUE(ends(unheap("verify opaque.c --api opaque.h --property all --proof p"), 0));
  for (const char *checker : {"\"$0\" check", "\"$0\"-check"}) {
    EXPECT_TRUE(ends(shell(checker + std::string(" opaque.c --api opaque.h --proof p")), 0, "SAFE"));
    EXPECT_TRUE(ends(shell(checker + std::string(" opaque.c --api opaque.h --proof p -- -DBUG")), 1, "REJECTED"));
  }
  EXPECT_TRUE(ends(unheap("encode opaque.c --api opaque.h --target chc"), 0, "(set-logic HORN)"));
}

TEST_F(Api, TheHeadersEncodingAndNameDoNotMatter) {
  for (const char *conversion :
       {"sed 's/$/\\r/'", "sed '1s/^/\\xef\\xbb\\xbf/'", "iconv -t UTF-16", "sed '1s/A/\\xe9/'"}) {
    ASSERT_TRUE(ends(shell(std::string("cp -n held.h plain.h; ") + conversion + " <plain.h >held.h"), 0));
    EXPECT_TRUE(ends(unheap("verify held.c --api held.h"), 0)) << conversion;
    EXPECT_TRUE(ends(unheap("verify held.c --api held.h -- -DBUG"), 10)) << conversion;
  }
  ASSERT_TRUE(ends(shell("mkdir 'a *' && cp chain.h 'a */it\"s é.h'"), 0));
  EXPECT_TRUE(ends(unheap("verify chain.c --api 'a */it\"s é.h'"), 0));
  EXPECT_TRUE(ends(unheap("verify chain.c --api 'a */it\"s é.h' -- -DBUG"), 10));
}

TEST_F(Api, WrongUsageIsExplained) {
  EXPECT_TRUE(ends(unheap("driver held.c"), 2, "--api is required"));
  EXPECT_TRUE(ends(unheap("driver held.c --api absent.h"), 2, "absent.h"));
  EXPECT_TRUE(ends(unheap("driver held.c --api held.h -o held.h"), 2, "held.h"));
  EXPECT_TRUE(ends(unheap("verify held.c --api held.h --entry vec_get"), 2, "--entry"));
  EXPECT_TRUE(ends(unheap("verify held.c safe.c --api held.h"), 2, "--api makes its own main"));
  EXPECT_TRUE(ends(unheap("verify held.c --entry vec_get"), 10, "--api HEADER.h"));
}

TEST_F(Api, SarifMarksALineOfTheUsers) {
  ASSERT_TRUE(ends(shell("sed -i 's/  free(s);//' opaque.c"), 0));
  for (const char *command : {"verify", "batch --expect safe"}) {
    EXPECT_NE(unheap(command + std::string(" opaque.c --api opaque.h --property all --sarif s.json")).exit.code, 0);
    EXPECT_THAT(folder_.read("s.json"), HasSubstr("\"uri\": \"opaque.c\""));
    EXPECT_THAT(folder_.read("s.json"), testing::Not(HasSubstr("%3Cdriver")));
  }
}

} // namespace
} // namespace unheap::test
