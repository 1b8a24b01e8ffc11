#include "Workshop.h"

namespace unheap::test {
namespace {

using Answers = Workshop;

TEST_F(Answers, AProofSaysWhichChecksAreReached) {
  program("void unused(int x) { assert(x); }\n"
          "int main(void) { int n = any();\n"
          "  if (n == 123456789) assert(n > 0);\n"
          "  if (n > 5 && n < 3) assert(n == 4);\n"
          "  if (n > 5 && n < 3) reach_error(); }");
  const verify::Verdict verdict = verdictOf("p.c");
  ASSERT_EQ(verdict.checks.size(), 4U);
  for (const auto &[index, isReached] : {std::pair(0, false), {1, true}, {2, false}, {3, false}})
    EXPECT_EQ(verdict.checks[index].isReached, isReached) << index;
  EXPECT_TRUE(verdict.checks[3].isErrorCall);
  EXPECT_TRUE(ends(unheap("verify p.c --require-reached"), 20, "no run reaches p.c:2:22"));
  EXPECT_TRUE(ends(shell("sed -i '2d; 5d' p.c && \"$0\" verify p.c --require-reached"), 0));
}

TEST_F(Answers, TheCallsOfAnAssertingFunctionAreTheAssertions) {
  program("void __VERIFIER_assert(int c) { if (!c) reach_error(); }\n"
          "int main(void) { int n = any(); __VERIFIER_assert(n == n);\nif (n > 1 && n < 1) __VERIFIER_assert(n); }");
  EXPECT_TRUE(ends(unheap("verify p.c --require-reached"), 20, "no run reaches p.c:4:21"));
}

TEST_F(Answers, WhatEndsEveryRunIsNamed) {
  for (const auto &[statement, cause] : {std::pair("assume(n > 1 && n < 1);", "p.c:3:1: an assumption ends every run"),
                                         {"n = 2147483647; n++;", "a signed overflow ends every run"},
                                         {"if (n > 0 || n <= 0) abort();", "abort() ends every run"}}) {
    program(std::string("int main(void) { int n = any();\n") + statement + "\nif (n == 7) reach_error(); }");
    EXPECT_TRUE(ends(unheap("verify p.c"), 0, cause));
    EXPECT_TRUE(ends(unheap("verify p.c --require-reached --proof none"), 20, cause));
    EXPECT_FALSE(std::filesystem::exists("none"));
  }
  program("int main(void) { for (;;) { int n = any(); assume(n > 7); assert(n > 0); } }");
  EXPECT_TRUE(verdictOf("p.c").warnings.empty());
  program("int main(void) { int n = any(); assume(n > 7); assert(n > 0); exit(0); }");
  EXPECT_TRUE(verdictOf("p.c").warnings.empty());
}

TEST_F(Answers, AProofNamesWhatWasNotChecked) {
  EXPECT_TRUE(ends(unheap("verify safe.c"), 0, "not checked: leaks, "));
  EXPECT_TRUE(ends(unheap("verify safe.c --property all"), 10, "valid-memtrack"));
}

TEST_F(Answers, ABoundCountsRoundsAndNestedCalls) {
  for (const char *body : {"for (int i = 0; i < n; i++) seen++;", "while (seen < n && seen < 99) { seen++; continue; }",
                           "again: if (seen < n) { seen++; goto again; }", "seen = depth(n);"}) {
    program(std::string("int depth(int n) { return n > 0 ? 1 + depth(n - 1) : 0; }\n"
                        "int main(void) { int n = any(), seen = 0; assume(n <= MOST);\n") +
            body + "\nassert(seen != 4); }");
    EXPECT_TRUE(ends(unheap("verify p.c --bound 3 -- -DMOST=3"), 0, "SAFE")) << body;
    EXPECT_TRUE(ends(unheap("verify p.c --bound 3 -- -DMOST=9"), 30, "BOUNDED")) << body;
    EXPECT_TRUE(ends(unheap("verify p.c --bound 4 -- -DMOST=9"), 10, "UNSAFE")) << body;
  }
}

TEST_F(Answers, ABoundSaysWhichLinesNoRunReached) {
  program("int main(void) {\n  int seen = 0;\n  while (any())\n    seen++;\n  if (seen > 5) {\n    seen = 0;\n  }\n}");
  const verify::Verdict verdict = verdictOf("p.c --bound 5 --proof none");
  EXPECT_EQ(verdict.outcome, verify::Outcome::Bounded);
  EXPECT_EQ(verdict.unreached, (std::vector<verify::Event>{{"p.c", 7, 1, "no run reaches this line"}}));
  EXPECT_FALSE(std::filesystem::exists("none"));
  EXPECT_TRUE(verdictOf("p.c --bound 6").unreached.empty());
  program("int unused(void) {\n  return 1;\n}\nint main(void) {}");
  EXPECT_TRUE(ends(unheap("verify p.c --bound 1"), 0, "not reached: p.c:3\n"));
}

TEST_F(Answers, AnUnknownOneSaysWhatIsOpenAndWhatMayHelp) {
  program("int outside(int *);\nint main(void) { int n = any(), m = n;\n  assert(m == n);\n"
          "  if (any()) outside(&m);\n  assert(m == n); }");
  const verify::Verdict verdict = verdictOf("p.c --property unreach-call");
  ASSERT_EQ(verdict.checks.size(), 2U) << toText(verdict);
  EXPECT_TRUE(verdict.checks[0].isProved);
  EXPECT_FALSE(verdict.checks[1].isProved) << "the call may change m";
  EXPECT_EQ(verdict.stuck->message, "the function main");
  EXPECT_THAT(verdict.notes, testing::ElementsAre(HasSubstr("add the file")));
}

TEST_F(Answers, AGapIsNotMetWithMoreTime) {
  program("double sin(double); int main(void) { int n = 0; while (any()) n++;\nassert(sin(n) < 2); }");
  for (const char *engine : {"auto", "learn"}) {
    const verify::Verdict verdict = verdictOf(std::string("p.c --timeout 3 --engine ") + engine);
    EXPECT_EQ(verdict.outcome, verify::Outcome::Unknown);
    EXPECT_THAT(toText(verdict), testing::Not(testing::AnyOf(HasSubstr("--timeout"), HasSubstr("a run violates"))));
  }
}

TEST_F(Answers, ATraceStartsWithTheCallsOfTheHarness) {
  program("void inner(const char *s) { assert(s[1] != '\"'); }\nvoid outer(int n, const char *s) { inner(s); }\n"
          "int main(void) { outer(1, \"ab\\n\"); outer(2, \"a\\\"\"); }");
  EXPECT_THAT(verdictOf("p.c").trace,
              testing::StartsWith("The calls:\n  outer(1, \"ab\\n\")\n  outer(2, \"a\\\"\")\nThe steps:"));
}

TEST_F(Answers, AProofHasAWitness) {
  program("int main(void) { int n = any(), j = 0;\n  for (int i = 0; i < n; i++) j++;\n  if (n > 0 && j != n + OFF) "
          "reach_error(); }");
  ASSERT_TRUE(ends(unheap("verify p.c --engine learn --property unreach-call --witness w.yml -- -DOFF=0"), 0));
  EXPECT_THAT(folder_.read("w.yml"),
              testing::AllOf(HasSubstr("entry_type: invariant_set"), HasSubstr("type: loop_invariant"),
                             HasSubstr("line: 3\n          column: 3"), HasSubstr("i == j")));
  ASSERT_TRUE(ends(unheap("verify p.c --property unreach-call --witness w.yml -- -DOFF=1"), 10));
  EXPECT_THAT(folder_.read("w.yml"), HasSubstr("entry_type: violation_sequence"));
}

} // namespace
} // namespace unheap::test
