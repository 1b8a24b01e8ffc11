#include "common/Source.h"
#include "unheap/kernel/check/Checker.h"

#include <gmock/gmock.h>

namespace unheap::test {
namespace {

std::string rejectionOf(const std::string &source, std::uint64_t bound,
                        ir::PropertySet properties = ir::defaultProperties) {
  ir::Program program = programOf(source, {.clearDeadPointers = properties.contains(ir::Property::ValidMemtrack)});
  return check::checkBound(program, properties, {bound}).rejection.value_or("accepted");
}

/// `source` is safe when BUG is 0, and breaks `property` when it is 1.
void expectOnlyTheTwinRejected(const std::string &source, ir::Property property) {
  EXPECT_EQ(rejectionOf("#define BUG 0\n" + source, 40, {property}), "accepted");
  EXPECT_THAT(
      rejectionOf("#define BUG 1\n" + source, 40, {property}),
      testing::AllOf(testing::HasSubstr(std::string(nameOf(property)) + " may fail"), testing::HasSubstr("test.c:")));
}

TEST(Bound, FollowsEveryPath) {
  expectOnlyTheTwinRejected(R"(
    int main(void) {
      int m = 0;
      for (int i = 0; i < 12; ++i) if (nondet()) m += 2; else ++m;
      assert(m >= 12 + BUG);
    })",
                            ir::Property::UnreachCall);
}

TEST(Bound, EndsARunOnlyInALoopThatChangesNothing) {
  expectOnlyTheTwinRejected(
      "int main(void) { int x = nondet(); if (x > 3) { L: goto L; } while (x < 0); assert(x + BUG <= 3 && x >= 0); }",
      ir::Property::UnreachCall);
  expectOnlyTheTwinRejected("int main(void) { int *p = malloc(4); if (BUG) p = 0; for (;;); }",
                            ir::Property::ValidMemtrack);
  EXPECT_THAT(rejectionOf("int main(void) { for (int i = 0;; i++) assert(i != 1000); }", 40),
              testing::HasSubstr("past the bound"));
}

TEST(Bound, FollowsPathsThatDependOnEachOther) {
  expectOnlyTheTwinRejected(R"(
    int main(void) {
      int a[6];
      for (int i = 0; i < 6; ++i) {
        int j = i, value = nondet();
        for (; j > BUG && a[j - 1] > value; --j) a[j] = a[j - 1];
        a[j] = value;
      }
      for (int i = 0; i < 5; ++i) assert(a[i] <= a[i + 1]);
    })",
                            ir::Property::UnreachCall);
}

TEST(Bound, ReasonsAboutSymbolicIndicesAndAddresses) {
  expectOnlyTheTwinRejected(R"(
    int main(void) {
      int *a = calloc(4, 4), *b = calloc(4, 4), i = nondet() & 3, j = nondet() & 3, *p = i < 2 ? a : b;
      p[i] = 1;
      assert(a[j] + b[j] == (i == j) && b[1 + BUG] == 0);
    })",
                            ir::Property::UnreachCall);
}

TEST(Bound, UninitialisedMemoryIsArbitraryButStable) {
  expectOnlyTheTwinRejected(R"(
    int main(void) { int *a = malloc(8), i = nondet() & 1; if (i == 0) assert(a[i] == a[BUG]); else assert(a[i] == a[1]); })",
                            ir::Property::UnreachCall);
}

TEST(Bound, AnUninitialisedPointerInAUnionNeedNotBeNull) {
  for (std::string target : {"a", "a + nondet() % 2"})
    expectOnlyTheTwinRejected(R"(
      union U { int *pointer; long number; };
      int main(void) {
        union U *u = BUG ? malloc(8) : calloc(1, 8);
        int *a = malloc(8);
        if (nondet()) u->pointer = )" +
                                  target + R"(;
        else if (u->number != 3) assert(!u->pointer);
      })",
                              ir::Property::UnreachCall);
}

TEST(Bound, ChecksEachProperty) {
  expectOnlyTheTwinRejected("int main(void) { int a[4]; a[(nondet() & 3) + BUG] = 1; }", ir::Property::ValidDeref);
  expectOnlyTheTwinRejected("int main(void) { int *p = malloc(4); for (int i = 0; i <= BUG; ++i) free(p); }",
                            ir::Property::ValidFree);
  expectOnlyTheTwinRejected("int main(void) { int *p = malloc(4); if (!BUG || nondet()) free(p); }",
                            ir::Property::ValidMemcleanup);
  expectOnlyTheTwinRejected("int main(void) { int x = nondet(); return x < 2147483646 + BUG ? x + 2 : 0; }",
                            ir::Property::NoOverflow);
  expectOnlyTheTwinRejected(R"(
    int *kept[2];
    int main(void) { int i = nondet() & 1; kept[i] = malloc(4); kept[BUG ? nondet() & 1 : 1 - i] = malloc(4); })",
                            ir::Property::ValidMemtrack);
}

TEST(Bound, FindsALostBlockHoweverTheRunEnds) {
  for (std::string end : {"", "assume(0);", "assume(!x);", "if (x) abort();", "g = x ? x + 2147483647 : 0;"})
    expectOnlyTheTwinRejected(R"(
      int *kept, g;
      int main(void) {
        int x = nondet();
        kept = malloc(4);
        if (BUG && x > 0) kept = 0;
        for (int i = 0; i < 3; ++i) if (nondet()) ++g;)" +
                                  end + "}",
                              ir::Property::ValidMemtrack);
}

TEST(Bound, KeepsARunningTotalSmall) {
  expectOnlyTheTwinRejected(R"(
    int main(void) { unsigned x = nondet(), s = 0; for (int i = 0; i < 150; ++i) s += x; assert(s == (150 + BUG) * x); })",
                            ir::Property::UnreachCall);
}

TEST(Bound, MustCoverEveryRun) {
  std::string loop =
      "int main(void) { int n = nondet(), s = 0;\n for (int i = 0; i < n && i < 50; ++i) ++s; assert(s <= 50); }";
  EXPECT_EQ(rejectionOf(loop, 52), "accepted");
  EXPECT_THAT(rejectionOf(loop, 5), testing::ContainsRegex("test.c:2:.*past the bound of 5"));
  EXPECT_THAT(rejectionOf("int main(void) { while (nondet()) {} }", 100), testing::HasSubstr("past the bound"));
}

TEST(Bound, AllowsForTheLoopsThatLoweringAdds) {
  EXPECT_EQ(
      rejectionOf("int f(int n) { return n ? f(n - 1) + f(n - 1) : 1; } int main(void) { assert(f(3) == 8); }", 15),
      "accepted");
  EXPECT_EQ(rejectionOf(R"(
    int main(void) { int a[500]; __builtin_memset(a, 1, sizeof a); assert(a[499] == 0x01010101); })",
                        1),
            "accepted");
}

TEST(Bound, RejectsWhatHasNoKnownMeaning) {
  EXPECT_THAT(rejectionOf("int main(void) { return 1 / nondet(); }", 9), testing::HasSubstr("division by zero"));
  EXPECT_EQ(rejectionOf("int main(void) { return 1 / (nondet() % 2 + 2); }", 9), "accepted");
}

TEST(Bound, ListsItsAssumptions) {
  ir::Program program = programOf("int main(void) { int x = nondet(); assert(x + 1 > x); }");
  check::Judgement judgement = check::checkBound(program, {ir::Property::UnreachCall}, {1});
  EXPECT_EQ(judgement.rejection, std::nullopt);
  EXPECT_THAT(textsOf(judgement.assumptions), testing::Contains("no signed overflow"));
}

} // namespace
} // namespace unheap::test
