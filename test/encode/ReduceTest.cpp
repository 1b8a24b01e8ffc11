#include "unheap/rewrite/encode/Reduce.h"

#include "Fixture.h"
#include "common/TinyPrograms.h"

namespace unheap::encode {
namespace {

/// Requires that the same assertions can fail before and after.
ir::Program reduced(const Subject &subject) {
  ir::Program program = subject.objects;
  reduceHeap(program);
  EXPECT_EQ(subject.violationsOf(program), subject.violations()) << ir::toText(subject.objects) << ir::toText(program);
  return program;
}

std::string listOfLength(const std::string &length, const std::string &data, const std::string &check) {
  return "int main(void) { struct node *list = 0; int k = nondet(), seen = 0;"
         "  for (int i = 0; i < " +
         length + "; i++) { struct node *n = malloc(sizeof *n); n->data = " + data +
         "; n->next = list; list = n; }"
         "  while (list) { struct node *n = list; assert(" +
         check + "); seen++; list = n->next; free(n); } }";
}

TEST(Reduce, LeavesOnlyTheAssertionsThatCanFailInAListOfConstantLength) {
  EXPECT_EQ(countOf<ir::Assert>(reduced(Subject(listOfLength("40", "i", "n->data == 39 - seen")))), 0U);
  EXPECT_EQ(countOf<ir::Assert>(reduced(Subject(listOfLength("5", "k", "n->data == k")))), 0U);
  for (const char *data : {"i == 2 ? k + 1 : k", "i == 2 ? 0 : k"}) {
    Subject buggy(listOfLength("5", data, "n->data == k"));
    EXPECT_EQ(buggy.violations().size(), 1U);
    EXPECT_EQ(countOf<ir::Read>(reduced(buggy)), 0U);
  }
}

TEST(Reduce, KeepsALoopThatInputsEndOrThatIsLong) {
  for (const char *length : {"k", "1000"}) {
    ir::Program program = Subject(listOfLength(length, "i", "n->data >= 0")).objects;
    reduceHeap(program);
    EXPECT_EQ(countOf<ir::Loop>(program), 2U);
    EXPECT_GT(countOf<ir::Read>(program), 0U);
  }
}

TEST(Reduce, KeepsALoopWhoseValuesOutgrowSeaHorn) {
  Subject subject("int main(void) { unsigned long h = 1; for (int i = 0; i < 8; i++) h = h * 511 + 1;"
                  "  assert(h != nondet()); }");
  EXPECT_EQ(countOf<ir::Loop>(reduced(subject)), 1U);
}

TEST(Reduce, MovesAFewObjectsIntoVariablesAlthoughALoopStays) {
  Subject subject(R"(int main(void) {
    struct node *a = malloc(sizeof *a), *b = malloc(sizeof *b), *p = a;
    a->next = b; b->next = a; a->data = 1;
    while (nondet()) { p = p->next; a->data = p->data; }
    assert(p == a || p == b);
    assert(a->data == 1);
    assert(a->data == 1 || a->data == b->data);
  })");
  EXPECT_EQ(subject.violations().size(), 1U);
  ir::Program program = reduced(subject);
  EXPECT_EQ(countOf<ir::Loop>(program), 1U);
  EXPECT_EQ(countOf<ir::Read>(program), 0U);
}

TEST(Reduce, GoesOnAfterAnInvalidAccess) {
  Subject subject(R"(int main(void) {
    struct node *a = calloc(1, sizeof *a), *b = calloc(1, sizeof *b), *p = nondet() ? a : nondet() ? b : 0;
    int before = p->data;
    p->data = 7;
    assert(a->data + b->data == (p ? 7 : 0));
    assert(before == 0);
  })",
                  assertionsOnly);
  EXPECT_EQ(subject.violations().size(), 1U);
  EXPECT_EQ(countOf<ir::Read>(reduced(subject)), 0U);
}

TEST(Reduce, MakesALoopOnNondetExactWithoutInputArrays) {
  Subject subject(R"(int main(void) {
    struct node *list = 0;
    int length = 0;
    while (nondet()) { struct node *n = malloc(sizeof *n); n->data = ++length; n->next = list; list = n; }
    for (; list; list = list->next) {
      assert(list->data == length--);
      assert(list->data != 2);
    }
  })");
  EXPECT_EQ(subject.violations().size(), 1U);
  constexpr EncodingOptions scalars{.encoding = Encoding::R, .inputs = InputMode::Scalars};
  EXPECT_EQ(subject.encoded(scalars).approximations.size(), 1U);
  subject.bounds.values = {0, 1, 2};
  ir::Program counted = subject.objects;
  drawRoundsOnce(counted);
  EncodedProgram encoded = encodeHeap(counted, scalars);
  EXPECT_TRUE(encoded.approximations.empty());
  EXPECT_EQ(subject.violationsOf(encoded.program), subject.violations());
}

TEST(Reduce, FollowsEveryKindOfJump) {
  for (const char *body : {
           "for (i = 0; i < 3; i++) { if (nondet()) continue; if (nondet()) break; x++; }",
           "for (i = 0; i < 2; i++) for (int j = 0; j < 2; j++) { if (nondet()) goto out; x++; } x = 0; out:",
           "for (i = 0; i < 2; i++) { if (nondet()) goto in; if (i == 5) { in: x++; } }",
           "again: for (i = 0; i < 2; i++) { x++; if (x < 3 && nondet()) goto again; }",
           "for (i = 0; i < 2; i++) { again: x++; if (x < 2 && nondet()) goto again; }",
           "if (nondet()) goto in; for (i = 0; i < 2; i++) { x++; in: x++; }",
           "for (i = 0; i < 2; i++) while (x < 3 && nondet()) x++;",
           "while (x < 3 && nondet()) for (i = 0; i < 2; i++) x += i;",
       }) {
    std::string source = std::string("int main(void) { int i = 0, x = 0; ") + body;
    for (int value = 0; value < 5; ++value)
      source += "\nassert(x != " + std::to_string(value) + ");";
    Subject subject(source + '}');
    EXPECT_GE(subject.violations().size(), 2U) << body;
    reduced(subject);
  }
}

TEST(Reduce, KeepsTheOutcomeOfGeneratedPrograms) {
  constexpr std::array choices{ir::defaultProperties, assertionsOnly, ir::PropertySet{ir::Property::ValidMemcleanup},
                               ir::PropertySet{ir::Property::ValidMemtrack}};
  for (unsigned seed = firstSeed(); seed < firstSeed() + 200 && !HasFailure(); ++seed) {
    std::string source = test::tinyProgram(seed);
    SCOPED_TRACE(source);
    Subject subject(source, choices[seed % choices.size()]);
    subject.bounds.values = {0, -1};
    reduced(subject);
    if (subject.properties == ir::defaultProperties) {
      ir::Program integers = subject.encoded({.encoding = Encoding::Trace, .cacheEntries = 1}).program;
      foldConstants(integers);
      EXPECT_EQ(subject.violationsOf(integers), subject.violations());
    }
  }
}

} // namespace
} // namespace unheap::encode
