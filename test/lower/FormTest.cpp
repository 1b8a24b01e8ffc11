// The lowered program must be plain, since its form decides how hard a proof is.
#include "Equivalence.h"
#include "Samples.h"
#include "common/ProgramPrinter.h"
#include "common/Source.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/support/Error.h"

#include <gmock/gmock.h>
#include <llvm/Support/FormatVariadic.h>

#include <set>

namespace unheap::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

ir::Program lowered(const std::string &source, const lower::LoweringOptions &options = {reachability}) {
  return optimise::lowerAndOptimise(programOf(source), options);
}

std::string loweredText(const std::string &source, ir::PropertySet properties = reachability) {
  return toText(lowered(source, {properties}));
}

const std::string listSource = R"(
  struct node { int unused; int data; struct node *next; };
  void push(struct node **list, int data) {
    struct node *node = malloc(sizeof *node);
    if (!node) abort();
    node->unused = nondet(); node->data = data; node->next = *list; *list = node;
  }
  int main(void) {
    struct node *head = NULL;
    while (nondet()) push(&head, 2);
    while (head) { struct node *old = head; assert(head->data == 2); head = head->next; free(old); }
  })";

TEST(Form, AListProgramHasOnlyWhatItsAssertionNeeds) {
  std::string text = loweredText(listSource);
  EXPECT_THAT(text, testing::StartsWith("region node {data: i32, next: &node}\nstart"));
  EXPECT_THAT(text, HasSubstr("read node(head) {next: head}"));
  for (const char *absent : {"offset", "state", "goto", "unused", "input_2"})
    EXPECT_THAT(text, Not(HasSubstr(absent)));
}

TEST(Form, OnlyARegionWithFreedBlocksHasAState) {
  EXPECT_TRUE(lowered(listSource, {}).regions[{}].state);
  EXPECT_FALSE(lowered("#define free(p)\n" + listSource, {}).regions[{}].state);
}

TEST(Form, AProgramWithoutAHeapHasNoLeakChecks) {
  std::string source = "int main(void) { int *a = ALLOCATE(16); for (int i = 0; i < 4; ++i) a[i] = 0; }";
  EXPECT_THAT(loweredText("#define ALLOCATE malloc\n" + source, memorySafety), HasSubstr("tracked"));
  EXPECT_THAT(loweredText("#define ALLOCATE __builtin_alloca\n" + source, memorySafety), Not(HasSubstr("tracked")));
}

TEST(Form, AStructPassedByAddressBecomesVariables) {
  ir::Program program = lowered(R"(
    struct queue { int head, tail; };
    void put(struct queue *q) { ++q->tail; }
    void step(struct queue **q) { if (nondet()) put(*q); else (*q)->head = (*q)->tail; }
    int main(void) {
      struct queue queue = {0, 0}, *q = &queue;
      while (nondet()) step(&q);
      assert(queue.head <= queue.tail);
    })",
                                {});
  EXPECT_TRUE(program.regions.empty());
  EXPECT_THAT(toText(program), HasSubstr("queue_head <= queue_tail"));
}

TEST(Form, ListsThatNeverMeetAreInDifferentRegions) {
  std::string source = R"(
    struct node { struct node *next; };
    struct node *push(struct node *next) { struct node *n = malloc(sizeof *n); n->next = next; return n; }
    int main(void) {
      struct node *a = NULL, *b = NULL;
      while (nondet()) { a = push(a); b = push(SECOND); }
      assert(!a || a->next != a); assert(!b || b->next != b); while (a) a = a->next; while (b) b = b->next;
    })";
  EXPECT_EQ(lowered("#define SECOND b\n" + source).regions.size(), 2U);
  EXPECT_EQ(lowered("#define SECOND nondet() ? a : b\n" + source).regions.size(), 1U);
}

TEST(Form, EmbeddedLinksNeedNoOffsets) {
  const auto *sample = std::ranges::find(samples, std::string_view("EmbeddedLinks"), &Sample::name);
  ASSERT_NE(sample, samples.end());
  EXPECT_THAT(loweredText(sample->source), Not(HasSubstr("offset")));
}

TEST(Form, AnArrayIsIndexedAndBoundedInElements) {
  std::string text = loweredText(R"(
    int main(void) {
      int n = nondet(), i = nondet();
      if (n < 1) return 0;
      int *a = malloc(n * sizeof *a);
      a[i] = 1;
      assert(a[0] == 1);
    })",
                                 ir::defaultProperties);
  EXPECT_THAT(text, HasSubstr("(a)[i]"));
  EXPECT_THAT(text, HasSubstr("i >= 0 && i < n for valid-deref"));
}

TEST(Form, ACheckThatAnEarlierOneImpliesIsDropped) {
  std::string text = loweredText(R"(
    struct node { int a, b; struct node *next; };
    int main(void) {
      struct node *p = NULL;
      while (nondet()) { struct node *n = malloc(sizeof *n); n->next = p; p = n; }
      p->a = 1; p->next = malloc(sizeof *p); p->b = 2;
    })",
                                 ir::defaultProperties);
  ASSERT_THAT(text, HasSubstr("valid-deref"));
  EXPECT_EQ(text.find("valid-deref"), text.rfind("valid-deref"));
}

TEST(Form, ClearingAFreshBlockNeedsNoLoop) {
  std::string source = R"(
    int main(void) { unsigned n = nondet(); int *a = malloc(n * 4); __builtin_memset(a, 0, SIZE); assert(!a[nondet()]); })";
  EXPECT_THAT(loweredText("#define SIZE n * 4\n" + source), Not(HasSubstr("loop")));
  EXPECT_THAT(loweredText("#define SIZE n * 4 - 4\n" + source), HasSubstr("loop"));
}

TEST(Form, ATailCallNeedsNoFrame) {
  ir::Program program = lowered(R"(
    int down(int n) { if (n <= 0) return n; return down(n - 1); }
    int main(void) { assert(down(nondet()) <= 0); })");
  EXPECT_TRUE(program.regions.empty());
  EXPECT_THAT(toText(program), Not(HasSubstr("goto")));
}

TEST(Form, ARecursiveGroupGrowsLinearlyWhereverItIsEntered) {
  auto lengthFor = [](int count) {
    std::string functions, calls;
    for (int index = 0; index < count; ++index) {
      functions += llvm::formatv("int f{1}(int n); int f{0}(int n) {{ return n > 0 ? f{1}(n - 1) + n : 0; }", index,
                                 (index + 1) % count);
      calls += llvm::formatv("assert(f{0}(nondet()) >= 0);", index);
    }
    ir::Program program = lowered(functions + "int main(void) {" + calls + "}");
    EXPECT_LE(program.regions.begin()->fields.size(), 4U);
    return toText(program).size();
  };
  EXPECT_LT(lengthFor(60), 4 * lengthFor(20));
}

TEST(Form, AnEmptyEndlessLoopIsAnAssumption) {
  std::string text =
      loweredText("int main(void) { int x = nondet(); if (x) { L: goto L; } if (x > 1) reach_error(); }");
  EXPECT_THAT(text, HasSubstr("assume x == 0"));
  EXPECT_THAT(text, Not(HasSubstr("assert")));
}

TEST(Form, AWrapStaysOnlyWhereItCanMatter) {
  std::string source = "int main(void) { unsigned u = nondet() % 2 + 1; while (u LIMIT) ++u; assert(u != 7); }";
  EXPECT_THAT(loweredText("#define LIMIT < 100\n" + source), HasSubstr("u = u + 1"));
  EXPECT_THAT(loweredText("#define LIMIT != 0\n" + source), HasSubstr("u = wrap_u32(u + 1)"));
}

TEST(Form, NamesAreUniqueAndIgnoreTheLayoutOfTheSource) {
  for (const Sample &sample : samples) {
    ir::Program program = lowered(sample.source, {allButTracking});
    std::set<std::string> names;
    for (const ir::Variable &variable : program.variables)
      EXPECT_TRUE(names.insert(variable.name).second) << variable.name;
    EXPECT_EQ(toText(program), loweredText(std::string("\n/* moved */\n") + sample.source, allButTracking));
  }
}

TEST(Assumptions, AreListedExactlyWhenTheyAreUsed) {
  EXPECT_THAT(textsOf(lowered(listSource).assumptions), Contains("memory safety"));
  EXPECT_THAT(textsOf(lowered(listSource, {}).assumptions), Not(Contains("memory safety")));
  EXPECT_THAT(textsOf(lowered("int main(void) { int x = 1, *p = &x; assert(*p + 1 == 2); }").assumptions), IsEmpty());
  EXPECT_THAT(textsOf(lowered("int main(void) { int *p; { int x = 1; p = &x; } assert(*p); }").assumptions),
              Contains("memory safety"));
  EXPECT_THAT(textsOf(lowered("int main(void) { assert(nondet() + 1); }").assumptions), Contains("no signed overflow"));
  EXPECT_THAT(textsOf(lowered("int main(void) { int *p; assert(p); }").assumptions),
              Contains("an uninitialised pointer points to no object"));
}

TEST(Assumptions, CoverPointerFieldsThatMayBeComparedUnset) {
  auto assumptionsWith = [](const std::string &setting) {
    return lowered(R"(
      struct node { struct node *next; };
      int main(void) {
        struct node *head = NULL;
        while (nondet()) { struct node *n = malloc(sizeof *n); )" +
                   setting + R"( head = n; }
        assert(!head || head->next != head);
      })")
        .assumptions;
  };
  EXPECT_THAT(textsOf(assumptionsWith("if (nondet()) n->next = head;")),
              Contains("an uninitialised pointer points to no object"));
  EXPECT_THAT(textsOf(assumptionsWith("n->next = head;")),
              Not(Contains("an uninitialised pointer points to no object")));
}

TEST(Assumptions, BecomeStatementsOnRequest) {
  std::string source = "int main(void) { int *p = nondet() ? malloc(4) : NULL; *p = nondet() + 1; assert(*p); }";
  EXPECT_THAT(loweredText(source), Not(HasSubstr("assume")));
  EXPECT_THAT(toText(lowered(source, {.properties = reachability, .assumeNonNull = true})), HasSubstr("assume p > 0"));
  EXPECT_THAT(toText(lowered(source, {.properties = reachability, .assumeNoOverflow = true})),
              HasSubstr("<= 2147483646"));
}

TEST(Limits, WhatCannotBeLoweredGivesUp) {
  EXPECT_THAT(loweredText("struct s { int a[2], n; } g; int main(void) { g.a[nondet() & 3] = 1; assert(!g.n); }"),
              HasSubstr("give up: an index leaves"));
  EXPECT_THAT(loweredText("int main(void) { int x; union { int *p; long n; } u = {&x}; assert(u.n); }"),
              HasSubstr("give up: the bytes of a pointer"));
}

TEST(Limits, ExponentialInliningIsRefused) {
  std::string source = "int g; void f0(void) { ++g; }\n";
  for (int level = 1; level <= 80; ++level) {
    std::string below = "f" + std::to_string(level - 1) + "();";
    source += "void f" + std::to_string(level) + "(void) {" + below + below + "}\n";
  }
  try {
    lowered(source + "int main(void) { f80(); }");
    FAIL() << "the program was lowered";
  } catch (const Error &error) {
    EXPECT_EQ(error.kind(), ErrorKind::Unsupported);
    EXPECT_THAT(error.diagnostic(), testing::AllOf(HasSubstr("test.c:"), HasSubstr("limit")));
  }
}

} // namespace
} // namespace unheap::test
