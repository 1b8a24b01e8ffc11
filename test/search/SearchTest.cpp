#include "unheap/engines/search/Search.h"

#include "common/Source.h"

#include <gtest/gtest.h>

namespace unheap::search {
namespace {

using ir::Property;

constexpr ir::PropertySet memorySafety{Property::ValidDeref, Property::ValidFree, Property::ValidMemtrack};
constexpr ir::PropertySet onlyAssertions{Property::UnreachCall};

/// One random run, so that symbolic execution does the work.
constexpr Effort symbolicOnly{1, 3'000'000};

ir::Program mainOf(const std::string &body, ir::PropertySet properties = {}) {
  return test::programOf(
      "struct node { struct node *next; int data; }; int P(int); void *realloc(void *, __SIZE_TYPE__),"
      "*memset(void *, int, __SIZE_TYPE__); int main(void) { " +
          body + " }",
      {.clearDeadPointers = properties.contains(Property::ValidMemtrack)});
}

/// `safe`, `unsafe` once replayed, or the reason for neither.
std::string verdictOn(const std::string &body, ir::PropertySet properties = ir::defaultProperties,
                      Effort effort = symbolicOnly) {
  ir::Program program = mainOf(body, properties);
  engine::Answer answer = decide({program, properties}, effort, {});
  if (const auto *inputs = std::get_if<interp::Inputs>(&answer)) {
    interp::Outcome outcome = interp::Interpreter(program).run(*inputs, {.properties = properties});
    return !outcome.isCounterexample() ? "spurious"
           : outcome.invalidAccess     ? "unsafe past an invalid access"
                                       : "unsafe";
  }
  return std::holds_alternative<proof::Proof>(answer) ? "safe" : std::get<engine::Undecided>(answer).reason;
}

/// In `body`, `$` stands for `correct` in the safe program, and for `faulty` in its twin.
struct Twins {
  const char *name;
  const char *body;
  const char *correct;
  const char *faulty;
  ir::PropertySet properties = ir::defaultProperties;
};

class SymbolicExecution : public testing::TestWithParam<Twins> {};

TEST_P(SymbolicExecution, ProvesAProgramAndRefutesItsTwin) {
  auto with = [](const char *text) {
    std::string body = GetParam().body;
    return body.replace(body.find('$'), 1, text);
  };
  EXPECT_EQ(verdictOn(with(GetParam().correct), GetParam().properties), "safe");
  EXPECT_EQ(verdictOn(with(GetParam().faulty), GetParam().properties), "unsafe");
}

INSTANTIATE_TEST_SUITE_P(
    Search, SymbolicExecution,
    testing::Values(
        Twins{"Equations", "int a = nondet(), b = nondet(); if (a + b == 90001 && a - b == $) reach_error();", "2",
              "3"},
        Twins{"Holes", "int a = nondet(); if (a > 4 && a < 8 && a != 5 && a != 7) assert(a == $);", "6", "5"},
        Twins{"Scales", "int a = nondet(); if (-3 * a <= -7 && 3 * a <= $) reach_error();", "8", "9"},
        Twins{"WrapAround", "unsigned a = nondet(); if (a + 1 < a) assert(a == $);", "4294967295u", "0"},
        Twins{"Overflow",
              "int a = nondet(); if (a < $) return a + 2;",
              "2147483646",
              "2147483647",
              {Property::NoOverflow}},
        Twins{"LongSums",
              "int a = nondet(), s = 0; assume(a >= 0 && a < 9); for (int i = 0; i < 60; i++) s = a + s;"
              "assert(s != $);",
              "301", "300"},
        Twins{"WrappingSums",
              "unsigned a = nondet(), *s = calloc(1, 4); for (int i = 0; i < 600; i++) *s += a; assert(*s == $ * a);",
              "600", "601"},
        Twins{"ForksThatShareBlocks",
              "int *p[40], n = 0; for (int i = 0; i < 40; i++) p[i] = calloc(1, 4);"
              "if (nondet()) *p[3] = n = 1; if (nondet()) *p[35] = 2; else free(p[3]), n = 0;"
              "assert(!*p[35] || *p[3] == $);",
              "n", "1"},
        Twins{"BoundedList",
              "struct node *h = 0; int n = 0; while (n < 70 && nondet()) { struct node *p = malloc(16);"
              "p->next = h; p->data = n++; h = p; } for (; h; h = h->next) assert(h->data < $);",
              "70", "69"},
        Twins{"SymbolicIndices",
              "int n = nondet(), i = nondet(), j = nondet(); assume(0 <= i && i < n && 0 <= j && j < n);"
              "int *a = calloc(n, 4); a[i] = 7; assert(a[j] == 0 || $);",
              "i == j", "i == 0"},
        Twins{"SymbolicSize", "int n = nondet(); assume(n > 5000); char *a = malloc(n); a[$] = 0;", "n - 1", "5001"},
        Twins{"Table", "int t[4] = {3, 1, 4, 1}, i = nondet(); assume(0 <= i && i < 4); assert(t[t[i] - 1] != $);", "2",
              "4"},
        Twins{"BytesOfAnInteger",
              "int x = nondet(); unsigned char *b = (void *)&x; b[0] = 1;"
              "if (b[1] == 200) assert((x & 65535) == $);",
              "51201", "51200"},
        Twins{"PartlyOverlappingIndex",
              "int x[2] = {0, 0}, i = nondet(); assume(0 <= i && i < 8); ((char *)x)[i] = 1;"
              "assert(x[1] != $);",
              "2", "65536"},
        Twins{"CopiedUninitialisedBytes",
              "union { struct node n; char c[16]; } *a = malloc(16), b = *a;"
              "assert(b.n.data == $);",
              "a->n.data", "0"},
        Twins{"Realloc",
              "int n = nondet(); assume(n > 1 && n < 5); char *a = malloc(n); memset(a, 9, n);"
              "a = realloc(a, 3); assert(a[$] == 9);",
              "1", "2"},
        Twins{"EndlessLoop", "if (nondet() == 77777) { $ reach_error(); }", "L: goto L;", ""},
        Twins{"Leak", "void *p = malloc(1); if (nondet() == 77777) $; free(p);", "exit(0)", "p = 0", memorySafety},
        Twins{"Cleanup",
              "void *p = malloc(1); if (nondet() == 77777) $; free(p);",
              "p = p",
              "exit(0)",
              {Property::ValidMemcleanup}}),
    [](const testing::TestParamInfo<Twins> &twins) { return twins.param.name; });

TEST(Search, ABoundThatIsReachedProvesNothing) {
  std::string reason =
      verdictOn("unsigned n = 0; while (nondet()) n++; assert(n != 4000000000u);", onlyAssertions, {20'000, 100'000});
  EXPECT_NE(reason.find("random runs and"), std::string::npos) << reason;
  EXPECT_NE(reason.find("choices"), std::string::npos) << reason;
}

TEST(Search, WhatHasNoMeaningRulesOutAProof) {
  EXPECT_NE(verdictOn("return 1 / nondet();").find("zero"), std::string::npos);
  EXPECT_NE(verdictOn("extern int outside; assert(outside == 0);").find("not modelled"), std::string::npos);
}

TEST(Search, PredicatesAreNeverIgnored) {
  EXPECT_NE(verdictOn("if (nondet()) assert(P(1)); else { assume(P(1)); reach_error(); }").find("predicate"),
            std::string::npos);
  EXPECT_EQ(verdictOn("assert(P(nondet())); int x = nondet(); assume(P(x)); assert(x != 77777);"), "unsafe");
}

TEST(Search, FollowsTheRulesForInvalidAccesses) {
  EXPECT_EQ(verdictOn("int *p = 0; *p = 1;", onlyAssertions).substr(0, 17), "invalid access at");
  EXPECT_EQ(verdictOn("int *p = 0; assert(*p != 77777);", onlyAssertions), "unsafe past an invalid access");
  EXPECT_EQ(verdictOn("int *p = 0; if (nondet() != 77777) *p = 1; reach_error();", onlyAssertions), "unsafe");
}

TEST(Search, FindsAnInvalidAccessBeforeAProofAssumesNone) {
  ir::Program faulty = mainOf("int a[9]; while (nondet()) { int i = nondet(); if (i > 0 && i < 10) a[i] = 0; }");
  ir::Program correct = mainOf("int a[9]; while (nondet()) { int i = nondet(); if (i > 0 && i < 9) a[i] = 0; }");
  EXPECT_TRUE(findInvalidAccess({faulty, onlyAssertions}));
  EXPECT_FALSE(findInvalidAccess({correct, onlyAssertions}));
}

TEST(Search, HintsLeadToInputsThatNothingElseSuggests) {
  ir::Program program = mainOf("unsigned a = nondet(); if (nondet()) assert(a * a * a != 1883652875u);");
  constexpr Effort withoutSolver{50'000, 1};
  std::optional<interp::Inputs> inputs = findCounterexample({program, onlyAssertions}, {0, 1235}, withoutSolver);
  ASSERT_TRUE(inputs);
  EXPECT_TRUE(inputs->values.front() == 1235);
}

TEST(Search, TheBoundCoversTheLongestPath) {
  ir::Program program = mainOf("for (int i = 0; i < 30 && nondet(); i++) {}");
  engine::Answer answer = decide({program, onlyAssertions}, symbolicOnly, {});
  std::uint64_t bound = std::get<proof::BoundProof>(std::get<proof::Proof>(answer).argument).bound;
  EXPECT_GT(bound, 31U);
  EXPECT_LT(bound, 40U);
}

} // namespace
} // namespace unheap::search
