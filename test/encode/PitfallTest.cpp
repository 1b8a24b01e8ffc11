// Where C needs more than the paper's rules, numbered as in docs/encodings.md. The last three also have a side in the
// emitters' tests. The loops keep the lowering from turning the objects into variables.
#include "Fixture.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
namespace {

std::string withTwoNodes(const std::string &body) {
  return "int main(void) { struct node *p = 0, *q = 0;"
         "  for (int i = 0; i < 2; i++) { q = p; p = malloc(sizeof *p); }" +
         body + "}";
}

void expectUnsafeEverywhere(const Subject &subject) {
  ASSERT_FALSE(subject.violations().empty());
  for (Encoding encoding : allEncodings)
    for (bool merge : {true, false})
      for (InputMode inputs : {InputMode::Arrays, InputMode::Scalars})
        EXPECT_FALSE(subject.isSafe({.encoding = encoding, .inputs = inputs, .merge = merge})) << nameOf(encoding);
}

TEST(Pitfall1, UninitialisedObjectsCanDiffer) {
  expectUnsafeEverywhere(Subject(withTwoNodes("assert(p->data == q->data);")));
}

TEST(Pitfall1, UninitialisedElementsCanDiffer) {
  expectUnsafeEverywhere(
      Subject("int main(void) { int i = nondet(), *v = malloc((i + 2) * sizeof *v); assert(v[0] == v[i]); }"));
}

TEST(Pitfall1, UninitialisedValuesStayAsTheyAre) {
  for (const std::string &source :
       {withTwoNodes("int x = p->data; while (nondet()) assert(p->data == x);"),
        std::string("int main(void) { int i = nondet(), *v = malloc((i + 2) * sizeof *v), x = v[i];"
                    "  while (nondet()) assert(v[i] == x); }")})
    for (Encoding encoding : {Encoding::R, Encoding::RW, Encoding::RWf, Encoding::Trace})
      EXPECT_TRUE(Subject(source).isSafe({.encoding = encoding})) << nameOf(encoding) << source;
}

TEST(Pitfall1, AnInvalidReadCanGiveAnyValue) {
  Subject subject(withTwoNodes("p->data = 0; if (nondet()) p = 0; assert(p->data == 0);"), assertionsOnly);
  for (Encoding encoding : {Encoding::R, Encoding::RW, Encoding::Space, Encoding::Trace})
    EXPECT_FALSE(subject.isSafe({.encoding = encoding})) << nameOf(encoding);
}

TEST(Pitfall2, AFieldUpdateOfAFreshObjectHidesNoLaterBug) {
  expectUnsafeEverywhere(Subject(withTwoNodes("q->data = 1; while (nondet()) { q->next = p; }"
                                              "while (nondet()) { assert(q->next != p || q->data != 1); }")));
}

TEST(Pitfall2, UpdatingAFieldReadsTheOthersBeforeTheyAreWritten) {
  expectUnsafeEverywhere(
      Subject("int main(void) { struct node *p = 0;"
              "  for (int i = 0; i < 2; i++) { struct node *n = malloc(sizeof *n); n->data = i; n->next = p; p = n; }"
              "  assert(p->next->data != 0); }"));
}

TEST(Pitfall2, CallocWritesItsObject) {
  expectUnsafeEverywhere(Subject("int main(void) { int *p = 0; for (int i = 0; i < 2; i++) p = calloc(1, sizeof *p);"
                                 "  assert(*p != 0); }"));
}

const std::string readsThroughNull = withTwoNodes("p->data = 1; if (nondet()) p = 0; assert(p->data == 1);");

TEST(Pitfall3, RWfSaysThatItAssumesMemorySafety) {
  Subject subject(readsThroughNull, assertionsOnly);
  EXPECT_FALSE(subject.violations().empty());
  EXPECT_TRUE(subject.isSafe({.encoding = Encoding::RWf}));
  EXPECT_TRUE(includesMemorySafety(subject.encoded({.encoding = Encoding::RWf}).program.assumptions));
}

TEST(Pitfall3, RWfAssumesNothingWhenDereferencesAreChecked) {
  Subject subject(readsThroughNull);
  EXPECT_FALSE(includesMemorySafety(subject.encoded({.encoding = Encoding::RWf}).program.assumptions));
  EXPECT_EQ(subject.violations({.encoding = Encoding::RWf}), (Violations{{ir::Property::ValidDeref, 1}}));
}

TEST(Pitfall3, RWmAssertsValidityItself) {
  Subject subject(readsThroughNull, assertionsOnly);
  EXPECT_EQ(subject.violations({.encoding = Encoding::RWm}), (Violations{{ir::Property::ValidDeref, 1}}));
  EXPECT_EQ(subject.encoded({.encoding = Encoding::RWm}).approximations.size(), 1U);
}

// Under RWf an invalid read ends the run, so a violation after one shows that it hit the cache.
TEST(Pitfall4, NullHitsNoEmptyEntry) {
  EXPECT_TRUE(Subject(readsThroughNull, assertionsOnly).isSafe({.encoding = Encoding::RWf, .cacheEntries = 4}));
}

TEST(Pitfall4, AnInvalidWriteFillsNoEntry) {
  // The write is to an address that is handed out only afterwards, which C cannot say.
  Subject subject("int main(void) { unsigned char n = nondet(); int *v = calloc(n + 2, sizeof *v); v[n] = 7;"
                  "  while (nondet()) assert(v[n] == 7); }",
                  assertionsOnly);
  ir::Block &body = subject.objects.body();
  auto allocation = llvm::find_if(body, [](const ir::Stmt &statement) { return statement.is<ir::New>(); });
  auto write = llvm::find_if(body, [](const ir::Stmt &statement) { return statement.is<ir::Write>(); });
  ASSERT_TRUE(allocation < write && write != body.end());
  write->as<ir::Write>()->place.address = ir::constant(1);
  std::rotate(allocation, allocation + 1, write + 1);
  ASSERT_FALSE(subject.violations().empty());
  EXPECT_FALSE(subject.isSafe({.encoding = Encoding::RW, .cacheEntries = 1}));
}

TEST(Pitfall4, FreeUpdatesTheCache) {
  Subject subject(
      withTwoNodes("p->data = 1; for (int i = 0; i < 1; i++) free(p); while (nondet()) assert(p->data == 1);"));
  EXPECT_EQ(subject.violations({.cacheEntries = 2}), (Violations{{ir::Property::ValidDeref, 1}}));
}

TEST(Pitfall4, NoStaleCopyIsFound) {
  Subject subject(withTwoNodes("for (int i = 0; i < 3; i++) { struct node *r = i == 1 ? q : p; r->data = i; }"
                               "assert(p->data != 2);"));
  for (unsigned entries : {2, 3, 4})
    EXPECT_FALSE(subject.isSafe({.cacheEntries = entries})) << entries;
}

TEST(Pitfall5, AnAbstractionAdmitsThatItsViolationsMayBeSpurious) {
  Subject subject(withTwoNodes("for (int i = 0; i < 2; i++) { int x = nondet(); p->data = x;"
                               "  for (int j = 0; j < 1; j++) assert(p->data == x); }"));
  ASSERT_TRUE(subject.violations().empty());
  for (const EncodingOptions &options : {EncodingOptions{.encoding = Encoding::Space},
                                         {.dropInputs = true},
                                         {.dropCounter = true},
                                         {.inputs = InputMode::Scalars}}) {
    EXPECT_FALSE(subject.isSafe(options)) << describe(options);
    EXPECT_FALSE(subject.encoded(options).approximations.empty()) << describe(options);
  }
}

TEST(Pitfall6, TheProphecyRangesOverAllAddresses) {
  Subject subject(withTwoNodes("for (int i = 0; i < 2; i++) (i ? p : q)->data = 1; assert(p->data + q->data != 2);"));
  EXPECT_FALSE(subject.isSafe({}));
  subject.bounds.choices = {0};
  EXPECT_TRUE(subject.isSafe({})) << "a prophecy that is fixed at 0 hides the bug";
}

TEST(Pitfall6, TheProphecyRangesOverInvalidAddressesToo) {
  Subject subject(withTwoNodes("p->data = 1; if (nondet()) p = 0; int x = p->data; assert(p || x);"), assertionsOnly);
  for (Encoding encoding : {Encoding::R, Encoding::RW})
    EXPECT_FALSE(subject.isSafe({.encoding = encoding})) << nameOf(encoding);
}

TEST(Pitfall7, CountersAndAddressesAreUnbounded) {
  ir::Program program =
      Subject(withTwoNodes("while (nondet()) assert(p->next != q);")).encoded({.cacheEntries = 1}).program;
  unsigned counters = 0;
  for (const ir::Variable &variable : program.variables) {
    if (variable.role == ir::Role::Ghost && variable.type.sort == ir::Sort::Int) {
      EXPECT_EQ(variable.type, ir::Type::unbounded()) << variable.name;
      ++counters;
    }
  }
  EXPECT_GE(counters, 5U);
}

TEST(Pitfall8, AnInputFromAnArrayHasTheRangeOfItsType) {
  Subject subject("unsigned char __VERIFIER_nondet_uchar(void);" +
                  withTwoNodes("p->data = 0; for (int i = 0; i < 2; i++) p->data += __VERIFIER_nondet_uchar();"
                               "assert(p->data >= 0 && p->data < 511);"));
  subject.bounds.values = {-1, 0, 255, 256};
  EXPECT_TRUE(subject.isSafe({}));
}

} // namespace
} // namespace unheap::encode
