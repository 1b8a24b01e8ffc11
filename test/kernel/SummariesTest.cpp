// A summarised function is checked once, against its precondition and its postcondition.
#include "Judge.h"

namespace unheap::test {
namespace {

constexpr const char *doubling = R"(
  int twice(int n) { assert(n >= 0); return n == 0 ? 0 : twice(n - 1) + 2; }
  int main(int k) { if (k >= @) assert(twice(k) == k + k); })";

InvariantProof summary(std::string function, proof::Lines precondition, proof::Lines postcondition) {
  return {.summaries = {{std::move(function), std::move(precondition), std::move(postcondition)}}};
}

TEST(Summary, StandsForEveryDepthOfRecursion) {
  InvariantProof proof = summary("twice", {"n >= 0"}, {"result == 2 * old(n)"});
  EXPECT_EQ(judge(with(doubling, "0"), proof), accepted);
  EXPECT_THAT(judge(with(doubling, "-1"), proof),
              HasSubstr("the precondition 'n >= 0' does not follow from the start"));
}

TEST(Summary, MustBeStrongEnoughAndTrue) {
  std::string source = with(doubling, "0");
  EXPECT_THAT(judge(source, summary("twice", {}, {"result == 2 * old(n)"})),
              HasSubstr("unreach-call (assertion failed) does not follow from the precondition at the entry of twice"));
  EXPECT_THAT(judge(source, summary("twice", {"n >= 0"}, {"result >= 0"})), HasSubstr(":3:33: unreach-call"));
  EXPECT_THAT(judge(source, summary("twice", {"n >= 0"}, {"result == 3 * old(n)"})),
              HasSubstr("the postcondition 'result == 3 * old(n)' does not follow"));
  EXPECT_THAT(judge(source, summary("twice", {"n >= 0"}, {"false"})),
              HasSubstr("the postcondition 'false' does not follow"));
}

TEST(Summary, OfAFunctionThatNeverReturnsExcusesNothingBeforeItsCall) {
  std::string source = "void spin(int n) { assert(n > 0); spin(2 * n); } int main(int k) { @ spin(k); reach_error(); }";
  InvariantProof proof = summary("spin", {"n > 0"}, {"false"});
  EXPECT_EQ(judge(with(source, "assume(k > 0);"), proof), accepted);
  EXPECT_THAT(judge(with(source, ""), proof), HasSubstr("the precondition 'n > 0' does not follow"));
  EXPECT_THAT(judge(with(source, "assert(k > 0);"), proof), HasSubstr(":1:68: unreach-call"));
}

TEST(Summary, KeepsTheCallersVariablesAndForgetsWhatTheCalleeSets) {
  std::string source = R"(
    int calls, idle;
    void f(void) { int mine = ++calls, seen = idle; if (nondet()) f(); assert(@); }
    int main(void) { idle = nondet(); f(); })";
  EXPECT_EQ(judge(with(source, "seen == idle"), summary("f", {}, {})), accepted);
  EXPECT_EQ(judge(with(source, "mine <= calls"), summary("f", {}, {"calls > old(calls)"})), accepted);
  EXPECT_THAT(judge(with(source, "mine == calls"), summary("f", {}, {"calls > old(calls)"})),
              HasSubstr("unreach-call"));
  EXPECT_THAT(judge(with(source, "mine == calls"), summary("f", {}, {"mine == calls"})),
              HasSubstr("no variable 'mine'"));
}

TEST(Summary, ForgetsWhatFunctionsFurtherDownSet) {
  InvariantProof proof{.summaries = {{"outer"}, {"inner"}}};
  std::string source = R"(
    int flag, other;
    void inner(void) { @ = 1; }
    void outer(void) { if (nondet()) inner(); }
    int main(void) { flag = nondet(); int before = flag; outer(); assert(flag == before); })";
  EXPECT_EQ(judge(with(source, "other"), proof), accepted);
  EXPECT_THAT(judge(with(source, "flag"), proof), HasSubstr("unreach-call"));
}

TEST(Summary, GivesEachActivationItsOwnBlocks) {
  std::string source = R"(
    void set(int *p, int n) { *p = n; }
    void f(int n) { int cell; set(&cell, n); if (n > 0) f(n - 1); assert(@); }
    int main(int k) { f(k); })";
  EXPECT_THAT(judge(with(source, "cell <= 0"), summary("f", {}, {})), HasSubstr("unreach-call"));
  EXPECT_THAT(judge(with(source, "cell <= 0"), summary("f", {}, {"cell <= 0"})), HasSubstr("no variable 'cell'"));
}

TEST(Summary, SpeaksOfTheHeap) {
  std::string source = R"(
    struct node { int data; struct node *next; };
    struct node *build(void) {
      if (nondet()) return NULL;
      struct node *n = malloc(sizeof *n);
      n->data = @; n->next = NULL;
      struct node *rest = build();
      n->next = rest;
      return n;
    }
    int main(void) { struct node *list = build(); if (list) assert(list->data > 0); })";
  std::string positive = "forall node g: g->data > 0";
  InvariantProof proof = summary("build", {positive}, {positive, "result >= 0 && result <= count(node)"});
  EXPECT_EQ(judge(with(source, "1 + (nondet() & 1)"), proof), accepted);
  EXPECT_THAT(judge(with(source, "nondet() & 1"), proof),
              HasSubstr("the precondition '" + positive + "' does not follow"));
  EXPECT_THAT(judge(with(source, "1"), proof, {ir::Property::ValidMemtrack}), HasSubstr("cannot show valid-memtrack"));
}

TEST(Summary, ServesEveryCallOfAFunctionWithALoop) {
  std::string source = R"(
    int count(int n) { int i = 0; while (i < n) i++; return i; }
    int main(int a) { int b = nondet(); assume(a >= 0 && b >= 0); assert(count(a) + count(b) == a + @); })";
  InvariantProof proof = summary("count", {"n >= 0"}, {"result == old(n)"});
  proof.loops = {{"count", 1, "", {"i <= n", "n == old(n)"}}};
  EXPECT_EQ(judge(with(source, "b"), proof), accepted);
  EXPECT_THAT(judge(with(source, "a"), proof), HasSubstr("unreach-call"));
}

TEST(Summary, CannotRewriteTheValuesFromTheEntry) {
  InvariantProof proof = summary("f", {}, {});
  proof.loops = {{"f", 1, "", {}, {}, {"old(total) = total"}}};
  EXPECT_THAT(
      judge("int total; void f(void) { while (nondet()) total++; } int main(void) { f(); assert(!total); }", proof),
      HasSubstr("no variable 'old(total)'"));
}

} // namespace
} // namespace unheap::test
