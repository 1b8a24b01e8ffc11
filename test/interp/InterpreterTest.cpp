#include "unheap/kernel/interp/Interpreter.h"

#include "common/Source.h"

#include <gtest/gtest.h>

#include <set>

namespace unheap::interp {
namespace {

using ir::Property;

constexpr ir::PropertySet memorySafety{Property::ValidDeref, Property::ValidFree, Property::ValidMemtrack};

Outcome runSource(std::string_view source, const Inputs &inputs = {}, const RunOptions &options = {}) {
  ir::Program program =
      test::programOf(source, {.clearDeadPointers = options.properties.contains(Property::ValidMemtrack)});
  return Interpreter(program).run(inputs, options);
}

Outcome runMain(const std::string &body, const Inputs &inputs = {}, const RunOptions &options = {}) {
  return runSource("struct node { struct node *next; int data; }; int main(void) { " + body + " }", inputs, options);
}

/// The property, the line and the message.
std::string violationOf(const Outcome &outcome) {
  if (!outcome.violation)
    return "none";
  return std::string(ir::nameOf(outcome.violation->property)) + " " + std::to_string(outcome.violation->location.line) +
         " " + outcome.violation->message;
}

TEST(Interpreter, DistinguishesEndings) {
  EXPECT_EQ(runMain("return 0;").ending, Ending::Finished);
  EXPECT_EQ(runMain("assume(nondet()); reach_error();").ending, Ending::Blocked);
  EXPECT_EQ(runMain("assume(nondet()); reach_error();", {{1}}).ending, Ending::Violated);
  EXPECT_EQ(runMain("L: goto L;").ending, Ending::Blocked);
  EXPECT_EQ(runMain("return 1 / nondet();").ending, Ending::GaveUp);
  EXPECT_EQ(runMain("int x = nondet() + 1; reach_error();", {{INT32_MAX}}).ending, Ending::Overflowed);
  EXPECT_EQ(runMain("for (unsigned i = 0;; i++) {}", {}, {.maxSteps = 100}).ending, Ending::OutOfSteps);
  EXPECT_EQ(runMain("reach_error(); free((int *)1);", {}, {.properties = memorySafety}).ending, Ending::Finished);
}

TEST(Interpreter, NamesEachInvalidAccess) {
  EXPECT_EQ(violationOf(runMain("struct node *p = 0; p->data = 1;")),
            "valid-deref 1 null dereference: write of 4 bytes at offset 8");
  EXPECT_EQ(violationOf(runMain("int *p = malloc(8); return p[2];")),
            "valid-deref 1 out of bounds: read of 4 bytes at offset 8 of a block of 8 bytes");
  EXPECT_EQ(violationOf(runMain("char *p = malloc(1); free(p); *p = 0;")),
            "valid-deref 1 use after free: write of 1 byte at offset 0 of a block of 1 byte");
  EXPECT_EQ(violationOf(runMain("int *p; { int x = 0; p = &x; } return *p;")),
            "valid-deref 1 use after the end of a lifetime: read of 4 bytes at offset 0 of 'x', which has 4 bytes");
  EXPECT_EQ(violationOf(runMain("char *p = malloc(2); free(p); free(p);")),
            "valid-free 1 double free of a block of 2 bytes");
  EXPECT_EQ(violationOf(runMain("char *p = malloc(2); free(p + 1);")),
            "valid-free 1 free of a pointer to offset 1 of a block of 2 bytes");
  EXPECT_EQ(runMain("char *p = \"a\"; *p = 0;").ending, Ending::Violated);
  EXPECT_EQ(violationOf(runMain("free(NULL);")), "none");
}

TEST(Interpreter, GoesOnPastAnUncheckedInvalidAccess) {
  std::string body = "int *p = 0;\n *p = 1;\n if (*p == 7) reach_error();";
  Outcome passed = runMain(body, {{}, {7}}, {.properties = {Property::UnreachCall}});
  EXPECT_TRUE(passed.isCounterexample());
  ASSERT_TRUE(passed.invalidAccess);
  EXPECT_EQ(passed.invalidAccess->location.line, 2U);
  EXPECT_EQ(runMain(body, {}, {.properties = {Property::UnreachCall}, .passInvalidAccesses = false}).ending,
            Ending::Invalid);
}

TEST(Interpreter, NoCounterexampleRestsOnWhatFreedMemoryHolds) {
  const std::string freed = "int *p = calloc(1, 4); free(p); int old = *p;";
  const RunOptions onlyAssertions{.properties = {Property::UnreachCall}};
  EXPECT_FALSE(runMain(freed + "if (old == 7) reach_error();", {{}, {7}}, onlyAssertions).isCounterexample());
  EXPECT_TRUE(runMain(freed + "reach_error();", {{}, {7}}, onlyAssertions).isCounterexample());
}

TEST(Interpreter, PointersSurviveCopiesOfTheirBytes) {
  Outcome outcome = runMain(R"(int x[2] = {5, 6}, *p = &x[1], *q;
    for (unsigned i = 0; i < sizeof p; i++) ((char *)&q)[i] = ((char *)&p)[i];
    if (*q == 6) reach_error();)");
  EXPECT_EQ(violationOf(outcome).substr(0, 12), "unreach-call");
  EXPECT_TRUE(outcome.isCounterexample());
}

TEST(Interpreter, APointerWithANumberInItPointsToNoObject) {
  EXPECT_TRUE(runMain("void *p = malloc(1); ((char *)&p)[1] = 4; free(p);").isCounterexample());
  EXPECT_FALSE(runMain("void *p = malloc(1); ((char *)&p)[7] = 0; free(p);").isCounterexample());
}

TEST(Interpreter, ABlockWhoseAddressIsANumberIsNotCalledLost) {
  EXPECT_FALSE(runSource("long hidden; int main(void) { void *p = malloc(1); hidden = (long)p ^ 5; }", {},
                         {.properties = memorySafety})
                   .isCounterexample());
}

TEST(Interpreter, WhatIsNotModelledMakesNoCounterexample) {
  EXPECT_TRUE(runMain("extern int outside; if (outside != 12345) reach_error();").dependsOnUnmodelled);
  EXPECT_TRUE(runMain("extern int outside; int copy = outside; reach_error();").isCounterexample());
}

TEST(Interpreter, UninitialisedBytesAreDrawnOnceAndSharedByCopies) {
  Outcome outcome = runMain(R"(union { int i; char c[16]; } *a = malloc(16), b = *a;
    if (b.i == 258 && a->i == 258 && a->c[1] == 1) reach_error();)",
                            {{}, {258, 9}});
  EXPECT_TRUE(outcome.isCounterexample());
  EXPECT_TRUE(outcome.restsOnUninitialised);
  EXPECT_TRUE(outcome.inputs == (Inputs{{}, {258}}));
  EXPECT_FALSE(runMain("int unused, copy = unused; reach_error();").restsOnUninitialised);
}

TEST(Interpreter, HugeBlocksAndDeepRecursionAreCheap) {
  EXPECT_TRUE(runMain("char *p = calloc(1, 1UL << 50); p[1UL << 49] = 3; assert(p[1UL << 49] + p[77777] != 3);")
                  .isCounterexample());
  EXPECT_TRUE(runSource("int depth(int n) { int one = 1; return n ? depth(n - 1) + one : 0; }"
                        "int main(void) { assert(depth(100000) != 100000); }",
                        {}, {.maxSteps = 10'000'000})
                  .isCounterexample());
}

TEST(Interpreter, ALargeArrayKeepsItsValuesInAnyOrderOfWriting) {
  EXPECT_EQ(violationOf(runMain(R"(int *a = malloc(4 * 3000);
    for (int i = 0; i < 3000; i++) a[i * 701 % 3000] = i * 701 % 3000;
    for (int i = 0; i < 3000; i++) assert(a[i] == i);
    free(a + 1);)"))
                .substr(0, 10),
            "valid-free");
}

TEST(Interpreter, ReportsALeakWhereTheBlockIsLost) {
  std::string twoNodes = "struct node *a = malloc(16);\n a->next = malloc(16);\n";
  auto lineOfLeak = [&](const std::string &rest) {
    Outcome outcome = runMain(twoNodes + rest, {}, {.properties = memorySafety});
    return outcome.violation && outcome.violation->property == Property::ValidMemtrack
               ? outcome.violation->location.line
               : 0;
  };
  EXPECT_EQ(lineOfLeak("free(a);\n *(int *)0 = 1;"), 3U);
  EXPECT_EQ(lineOfLeak("a->next->next = a;\n struct node *b = a->next; a = 0;\n b = 0;\n assume(0);"), 5U);
  EXPECT_EQ(lineOfLeak("a->next = 0;\n for (unsigned i = 0;; i++) {}"), 3U);
  EXPECT_EQ(lineOfLeak("\n return 0;"), 4U);
  EXPECT_EQ(lineOfLeak("exit(0);"), 0U);
  EXPECT_EQ(lineOfLeak("int *inner = &a->next->data; free(a); free((char *)inner - 8);"), 0U);
}

TEST(Interpreter, CleanupIsDueEvenForReachableBlocks) {
  std::string source = "void *kept;\n int main(void) { kept = malloc(3); if (nondet()) free(kept); }";
  EXPECT_EQ(violationOf(runSource(source, {}, {.properties = memorySafety})), "none");
  EXPECT_EQ(violationOf(runSource(source, {{1}}, {.properties = {Property::ValidMemcleanup}})), "none");
  EXPECT_NE(violationOf(runSource(source, {}, {.properties = {Property::ValidMemcleanup}})).find("test.c:2:"),
            std::string::npos);
}

TEST(Interpreter, APredicateHoldsOnlyOfWhatWasAsserted) {
  std::string source = "int P(int x); int main(void) { assert(P(3)); int x = nondet(); assume(P(x)); reach_error(); }";
  EXPECT_EQ(runSource(source, {{3}}).ending, Ending::Violated);
  EXPECT_EQ(runSource(source, {{4}}).ending, Ending::Blocked);
}

TEST(Interpreter, RandomRunsVaryAndReplay) {
  struct Counter : Observer {
    void loopHead(ir::NodeId, const State &) override { ++passes; }
    std::size_t passes = 0;
  };
  ir::Program program = test::programOf("int main(void) { int x; while (nondet()) x = 0; assert(nondet() != 4711); }");
  Interpreter interpreter(program);
  std::vector<Integer> constants = constantsOf(program);
  std::set<std::size_t> lengths;
  unsigned violations = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    RandomSource source(constants, seed);
    Counter counter;
    Outcome outcome = interpreter.run(source, {.observer = &counter});
    Outcome replayed = interpreter.run(outcome.inputs);
    EXPECT_TRUE(replayed.ending == outcome.ending && replayed.inputs == outcome.inputs);
    EXPECT_EQ(counter.passes + 1, outcome.inputs.values.size());
    lengths.insert(counter.passes);
    violations += outcome.violation ? 1 : 0;
  }
  EXPECT_GT(lengths.size(), 12U);
  EXPECT_GT(violations, 0U);
}

TEST(Interpreter, TracksObjectsThroughTheirAddressFields) {
  ir::Program program{.level = ir::Level::Objects};
  program.start = program.functions.add({});
  ir::VarId counter = program.addVariable("count", ir::Type::unbounded(), ir::Role::Ghost);
  ir::VarId head = program.addVariable("head", ir::Type::unbounded(), ir::Role::User);
  ir::RegionId region = program.regions.add({.name = "node", .counter = counter});
  ir::FieldId next = program.regions[region].fields.add({"next", ir::Type::unbounded(), region});
  ir::FieldId state = program.regions[region].fields.add({"state", ir::Type::unbounded()});
  program.regions[region].state = state;
  ir::New push{head, region, {{next, program.ref(head)}, {state, ir::constant(1)}}};
  ir::AssertTracked tracked{{{region, program.ref(head), "head"}}};
  program.body() = {push, push, tracked};
  EXPECT_EQ(violationOf(Interpreter(program).run(Inputs{}, {.properties = memorySafety})), "none");

  program.body() = {push, push, ir::Read{{region, program.ref(head)}, {{next, head}}}, tracked};
  EXPECT_EQ(violationOf(Interpreter(program).run(Inputs{}, {.properties = memorySafety})),
            "valid-memtrack 0 object 2 of node is lost");
}

} // namespace
} // namespace unheap::interp
