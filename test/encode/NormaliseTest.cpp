#include "Fixture.h"
#include "common/TinyPrograms.h"

#include <algorithm>

namespace unheap::encode {
namespace {

struct AccessCounts {
  unsigned reads, writes;
  bool operator==(const AccessCounts &) const = default;
};

std::ostream &operator<<(std::ostream &out, AccessCounts counts) {
  return out << counts.reads << " reads and " << counts.writes << " writes";
}

/// The accesses of `body`, which stands in a loop where `p` and `q` may be the same node of a list.
AccessCounts accessesIn(const std::string &body, bool merge = true) {
  Subject subject(
      "int main(void) { struct node *p = 0, *q = 0; int x = 0;"
      "  while (nondet()) { struct node *n = calloc(1, sizeof *n); n->next = p; p = n; if (nondet()) q = n; }"
      "  assume(p && q);"
      "  while (nondet()) {" +
      body +
      "}"
      "  assert(q->data != x || q->next != p); }");
  ir::Program normal = normalise(subject.objects, merge);
  std::vector<AccessCounts> loops;
  for (const ir::Stmt &statement : normal.body()) {
    if (const auto *loop = statement.as<ir::Loop>()) {
      loops.emplace_back();
      ir::forEachStatement(loop->body, [&](const ir::Stmt &inner) {
        loops.back().reads += inner.is<ir::Read>() ? 1 : 0;
        loops.back().writes += inner.is<ir::Write>() ? 1 : 0;
      });
    }
  }
  EXPECT_EQ(loops.size(), 2U) << ir::toText(normal);
  return loops.back();
}

TEST(Normalise, AFieldUpdateIsAReadAndAWrite) { EXPECT_EQ(accessesIn("p->data = x++;"), (AccessCounts{1, 1})); }

TEST(Normalise, WritingEveryFieldNeedsNoRead) {
  EXPECT_EQ(accessesIn("p->data = x++; p->next = q;"), (AccessCounts{0, 1}));
  EXPECT_EQ(accessesIn("p->data = x++; p->next = q;", false), (AccessCounts{2, 2}));
}

TEST(Normalise, ReadsAnObjectOnce) {
  EXPECT_EQ(accessesIn("if (p->data > x) x = p->data; if (p->next) p = p->next;"), (AccessCounts{1, 0}));
}

TEST(Normalise, WritesOnceAfterBranches) {
  EXPECT_EQ(accessesIn("p->next = q; if (nondet()) p->data = 1; else p->data = 2;"), (AccessCounts{0, 1}));
}

TEST(Normalise, FlushesWhereAnAliasCouldLook) {
  EXPECT_EQ(accessesIn("p->data = 1; x += q->data; p->data = 2;"), (AccessCounts{2, 2}));
}

TEST(Normalise, MergesAnAllocationWithItsWrites) {
  EXPECT_EQ(accessesIn("struct node *n = malloc(sizeof *n); if (!n) abort(); n->data = nondet(); n->next = q; q = n;"),
            (AccessCounts{0, 0}));
  EXPECT_EQ(accessesIn("q = malloc(sizeof *q); q->next = q; q->data = x++;"), (AccessCounts{0, 0}));
}

TEST(Normalise, ChecksWithManyRootsShareThem) {
  for (unsigned seed = firstSeed(); seed < firstSeed() + 100; ++seed) {
    Subject subject(test::tinyProgram(seed), {ir::Property::ValidMemtrack});
    Violations expected = subject.violationsOf(normalise(subject.objects, true));
    unsigned checks = 0;
    ir::forEachMutableStatement(subject.objects.body(), [&](ir::Stmt &statement) {
      if (auto *check = statement.as<ir::AssertTracked>(); check && !check->roots.empty() && ++checks % 4 != 0)
        check->roots.resize(2'000, ir::Root(check->roots.front()));
    });
    ir::Program normal = normalise(subject.objects, false);
    EXPECT_LT(countOf<ir::Read>(normal), 500U);
    EXPECT_EQ(subject.violationsOf(normal), expected) << test::tinyProgram(seed);
  }
}

TEST(Normalise, AFreshObjectIsNoAliasOfAnOlderOne) {
  EXPECT_EQ(accessesIn("struct node *n = malloc(sizeof *n); n->data = 1; n->next = p->next; p->next = n;"),
            (AccessCounts{1, 1}));
}

TEST(Normalise, DrawsNoValueForAFieldThatIsWrittenBeforeItIsRead) {
  Subject subject(
      "int main(int N) { struct node *head = malloc(sizeof *head), *p = head;"
      "  for (int i = 0; i < N; i++) { struct node *n = malloc(sizeof *n); p->data = 2; p->next = n; p = n; }"
      "  p->data = 3; p->next = 0;"
      "  for (p = head; p; p = p->next) assert(p->data == (p->next ? 2 : 3)); }");
  EXPECT_EQ(countOf<ir::Havoc>(normalise(subject.objects, true)), 1U);
  // Under RWf the two allocations write nothing, which leaves the two writes and the one read.
  EXPECT_EQ(countOf<ir::AssertPredicate>(subject.encoded({.encoding = Encoding::RWf}).program), 3U);
}

TEST(Normalise, AnAddressThatIsNotNullIsValidUnlessOneCanBeUninitialised) {
  auto havocsWithEnd = [](const std::string &end) {
    Subject subject("int main(int N) { struct node *list = " + end +
                        ";"
                        "  for (int i = 0; i < N; i++) { struct node *n = malloc(sizeof *n); n->data = i; n->next = "
                        "list; list = n; }"
                        "  for (; list; list = list->next) assert(list->data < N); }",
                    assertionsOnly);
    return countOf<ir::Havoc>(normalise(subject.objects, true));
  };
  EXPECT_EQ(havocsWithEnd("0"), 1U);
  EXPECT_GT(havocsWithEnd("malloc(sizeof *list)"), 3U);
}

void expectWholeAccesses(const ir::Program &program) {
  auto widthAt = [&](const ir::Place &place) {
    return static_cast<std::size_t>(
        std::ranges::count(program.regions[place.region].fields, place.index.has_value(), &ir::Field::perElement));
  };
  ir::forEachStatement(program.body(), [&](const ir::Stmt &statement) {
    if (const auto *read = statement.as<ir::Read>()) {
      EXPECT_EQ(read->targets.size(), widthAt(read->place));
    } else if (const auto *write = statement.as<ir::Write>()) {
      EXPECT_EQ(write->values.size(), widthAt(write->place));
    }
  });
}

TEST(Normalise, KeepsTheOutcomeOfGeneratedPrograms) {
  for (unsigned seed = firstSeed(); seed < firstSeed() + 200 && !HasFailure(); ++seed) {
    std::string source = test::tinyProgram(seed);
    SCOPED_TRACE(source);
    Subject subject(source, seed % 2 == 0 ? ir::defaultProperties : assertionsOnly);
    subject.bounds.values = {0, -1};
    Violations expected = subject.violations();
    for (bool merge : {true, false}) {
      ir::Program normal = normalise(subject.objects, merge);
      expectWholeAccesses(normal);
      EXPECT_EQ(subject.violationsOf(normal), expected) << ir::toText(subject.objects) << ir::toText(normal);
    }
  }
}

} // namespace
} // namespace unheap::encode
