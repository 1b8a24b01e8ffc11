#include "Fixture.h"
#include "common/TinyPrograms.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
namespace {

/// Every encoding with every set of the extensions that apply to it.
std::vector<EncodingOptions> allCombinations() {
  std::vector<EncodingOptions> combinations;
  for (Encoding encoding : allEncodings)
    for (unsigned entries : {0, 1, 3})
      for (unsigned bits = 0; bits < (hasProphecy(encoding) ? 64U : 4U); ++bits)
        combinations.push_back({.encoding = encoding,
                                .cacheEntries = entries,
                                .tag = (bits & 4) != 0,
                                .scopeVariables = (bits & 8) != 0,
                                .regions = (bits & 1) != 0,
                                .dropInputs = (bits & 16) != 0,
                                .dropCounter = (bits & 32) != 0,
                                .merge = (bits & 2) == 0});
  return combinations;
}

/// An encoding keeps every violation, and adds one only if it admits to an approximation. Returns whether it claims to
/// be exact.
bool expectFaithful(const Subject &subject, const Violations &expected, const EncodingOptions &options) {
  EncodedProgram encoded = subject.encoded(options);
  Violations actual = subject.violationsOf(encoded.program);
  if (encoded.approximations.empty())
    EXPECT_EQ(actual, expected) << describe(options) << '\n'
                                << ir::toText(subject.objects) << ir::toText(encoded.program);
  else
    EXPECT_TRUE(std::ranges::includes(actual, expected)) << describe(options) << '\n' << ir::toText(encoded.program);
  return encoded.approximations.empty();
}

TEST(Encodings, EveryCombinationKeepsTheOutcome) {
  Subject subject(R"(int main(void) {
    int *length = malloc(sizeof *length);
    struct node *list = 0;
    *length = 0;
    for (int i = 0; i < 2 && nondet(); i++) {
      struct node *n = malloc(sizeof *n);
      n->data = i; n->next = list; list = n;
      *length = i + 1;
    }
    int seen = 0;
    for (struct node *p = list; p && seen < 2; p = p->next) {
      seen++;
      assert(p->data == *length - seen);
      if (p->data == 0 && seen == 2) free(list);
    }
    assert(seen == *length);
    assert(seen != 1);
    assert(!list || list->data == 1);
  })");
  subject.bounds.choices = {1, 2};
  Violations expected = subject.violations();
  ASSERT_EQ(expected, (Violations{{ir::Property::UnreachCall, 17}, {ir::Property::ValidDeref, 18}}));
  for (const EncodingOptions &options : allCombinations()) {
    bool isExact = expectFaithful(subject, expected, options);
    EXPECT_EQ(isExact, options.encoding != Encoding::Space && !options.dropInputs && !options.dropCounter);
    ASSERT_FALSE(HasFailure()) << describe(options);
  }
}

TEST(Encodings, AHistoryTellsRunsApartByTheirChoices) {
  auto listOf = [](const std::string &data) {
    return Subject(R"(int main(void) {
      struct node *list = 0;
      int sum = 0;
      for (int i = 0; i < 2; i++) {
        struct node *n = malloc(sizeof *n);
        n->data = )" +
                   data +
                   R"(; n->next = list; list = n;
        sum += n->data;
      }
      for (; list; list = list->next) sum -= list->data;
      assert(sum == 0);
    })");
  };
  Subject choices = listOf("nondet() ? 3 : 4"), values = listOf("nondet()");
  for (Encoding encoding : {Encoding::R, Encoding::RW, Encoding::RWf}) {
    EXPECT_FALSE(choices.isSafe({.encoding = encoding, .inputs = InputMode::Scalars}));
    EXPECT_TRUE(expectFaithful(choices, {}, {.encoding = encoding, .inputs = InputMode::History}));
    EXPECT_FALSE(expectFaithful(values, {}, {.encoding = encoding, .inputs = InputMode::History}));
    EXPECT_FALSE(listOf("nondet() ? 3 : 4; sum += i").isSafe({.encoding = encoding, .inputs = InputMode::History}));
  }
}

TEST(Encodings, KeepTheOutcomeOfGeneratedPrograms) {
  std::vector<EncodingOptions> combinations = allCombinations();
  // Without counters a value that is read, increased and written back has no fixed point to reach.
  std::erase_if(combinations, [](const EncodingOptions &options) {
    return options.dropCounter || options.encoding == Encoding::Space;
  });
  for (unsigned seed = firstSeed(); seed < firstSeed() + 100 && !HasFailure(); ++seed) {
    std::string source = test::tinyProgram(seed);
    SCOPED_TRACE(source);
    bool checksMemory = seed % 3 != 0;
    Subject subject(source, checksMemory ? ir::defaultProperties : assertionsOnly);
    subject.bounds.choices = checksMemory ? std::vector<Integer>{0, 1, 2, 3} : std::vector<Integer>{-1, 0, 1, 2, 3};
    subject.bounds.values = {0, -1};
    Violations expected = subject.violations();
    for (unsigned round = 0; round < 2; ++round) {
      EncodingOptions options = combinations[(seed * 101 + round * 37) % combinations.size()];
      options.inputs = seed % 5 == 0 ? InputMode::Scalars : seed % 5 == 1 ? InputMode::History : InputMode::Arrays;
      if (!checksMemory && (options.encoding == Encoding::RWf || options.encoding == Encoding::RWm))
        options.encoding = Encoding::Trace;
      if (options.encoding == Encoding::Trace)
        options.tag = options.scopeVariables = options.dropInputs = false;
      expectFaithful(subject, expected, options);
    }
  }
}

/// The assertion fails when `bug` is 1, and the program is safe when it is 0.
void expectDecided(const std::string &source, ir::PropertySet properties = ir::defaultProperties) {
  for (bool hasBug : {false, true}) {
    Subject subject("enum { bug = " + std::to_string(hasBug) + " }; " + source, properties);
    subject.bounds.choices = {0, 1, 2, 3};
    EXPECT_EQ(subject.violations().empty(), !hasBug);
    for (Encoding encoding : {Encoding::R, Encoding::RW, Encoding::Trace})
      for (unsigned entries : {0, 2})
        EXPECT_EQ(subject.isSafe({.encoding = encoding, .cacheEntries = entries}), !hasBug) << nameOf(encoding);
    if (hasBug) {
      EXPECT_FALSE(subject.isSafe({.encoding = Encoding::RWf, .regions = true}));
      EXPECT_FALSE(subject.isSafe({.encoding = Encoding::RWf, .inputs = InputMode::Scalars}));
    }
  }
}

TEST(Encodings, KeepTheElementsOfArraysApart) {
  expectDecided("int main(void) { int n = nondet() ? 3 : 2, *v = malloc(n * sizeof *v);"
                "  for (int i = 0; i < n; i++) v[i] = i + (bug && i == 2);"
                "  for (int i = 0; i < n; i++) assert(v[i] == i); }");
}

TEST(Encodings, FindAnIndexOutOfBounds) {
  expectDecided("int main(void) { int n = nondet() ? 2 : 1, *v = calloc(n, sizeof *v);"
                "  for (int i = 0; i < n + bug; i++) assert(v[i] == 0); }");
}

TEST(Encodings, KeepRegionsApartThatShareTheirPredicates) {
  expectDecided("int main(void) { int *a = 0; long *b = 0;"
                "  for (int i = 0; i < 2; i++) { a = malloc(sizeof *a); b = malloc(sizeof *b); *a = 1; *b = 2; }"
                "  while (nondet()) assert(*a + *b == 3 + bug); }");
}

constexpr const char *buildList =
    "int main(void) { struct node *list = 0;"
    "  while (nondet()) { struct node *n = malloc(sizeof *n); n->next = list; list = n; }";

TEST(Encodings, FindAUseAfterFree) {
  expectDecided(std::string(buildList) +
                "while (list) { struct node *n = list->next; free(list); list = bug ? list->next : n; } }");
}

TEST(Encodings, FindADoubleFree) {
  expectDecided(std::string(buildList) +
                    "struct node *first = list; while (list) { struct node *n = list->next; free(list); list = n; }"
                    "if (bug) free(first); }",
                {ir::Property::ValidFree});
}

TEST(Encodings, FindABlockThatIsNotFreed) {
  expectDecided(std::string(buildList) +
                    "while (list) { struct node *n = list->next; if (!bug || n) free(list); list = n; } }",
                {ir::Property::ValidMemcleanup});
}

TEST(Encodings, FindALostBlock) {
  for (const char *body :
       {"g = calloc(1, sizeof *g); g->next = calloc(1, sizeof *g); while (nondet()) {}"
        "if (bug) g->next = 0;",
        "g = malloc(sizeof *g); g->next = g; if (bug) g = 0;",
        "v = calloc(2, sizeof *v); for (int i = 0; i < 2; i++) v[bug ? 1 : i] = malloc(sizeof *g);"}) {
    SCOPED_TRACE(body);
    expectDecided(std::string("struct node *g, **v; int main(void) {") + body + "}", {ir::Property::ValidMemtrack});
  }
}

TEST(Encodings, PassUserPredicatesThrough) {
  for (bool hasBug : {false, true}) {
    Subject subject("/*$ Seen(int x) $*/ int Seen(int); int main(void) { int *p = 0;"
                    "  for (int i = 0; i < 2; i++) { p = malloc(sizeof *p); *p = " +
                    std::to_string(hasBug) +
                    "; }"
                    "  while (nondet()) assert(Seen(*p));"
                    "  int x = nondet(); assume(Seen(x)); assert(x == 0); }");
    EXPECT_EQ(subject.isSafe({.encoding = Encoding::RWf}), !hasBug);
  }
}

constexpr const char *storesAnInput = "int main(void) { int *p = 0, x = 0;"
                                      "  for (int i = 0; i < 2; i++) { p = malloc(sizeof *p); *p = x = nondet(); }"
                                      "  for (int i = 0; i < 2; i++) { assert(*p == x); assert(x != -2); } }";

TEST(Determinise, ArraysAndSeedsAreExactAndScalarsAreNot) {
  Subject subject(storesAnInput);
  EXPECT_TRUE(subject.isSafe({.inputs = InputMode::Arrays}));
  EXPECT_FALSE(subject.isSafe({.inputs = InputMode::Scalars}));
  EXPECT_EQ(subject.encoded({.inputs = InputMode::Scalars}).approximations.size(), 1U);
  // The first value, 0, takes two bits, and -2 is 1, 1, 0, 0 from the lowest.
  subject.bounds.seeds = 12;
  EXPECT_TRUE(subject.isSafe({.inputs = InputMode::Seed}));
  subject.bounds.seeds = 13;
  EXPECT_FALSE(subject.isSafe({.inputs = InputMode::Seed}));
}

TEST(Determinise, PassesOnlyTheInputsThatAReadCanFollow) {
  Subject subject("int main(int N) { int *p = 0;"
                  "  for (int i = 0; i < 2; i++) { p = malloc(sizeof *p); *p = N; }"
                  "  int x = *p; while (nondet()) x--; assert(x <= N); }");
  EncodedProgram encoded = subject.encoded({.encoding = Encoding::R, .inputs = InputMode::Scalars});
  EXPECT_TRUE(encoded.approximations.empty());
  ASSERT_EQ(encoded.program.predicates.size(), 1U);
  const ir::Predicate &r = *encoded.program.predicates.begin();
  ASSERT_EQ(r.parameters.size(), 3U);
  EXPECT_EQ(r.parameters.front().name, "N");
}

TEST(Determinise, LimitsTheNumberOfArguments) {
  std::string source = "int main(void) { int *p = 0, x = 0; for (int i = 0; i < 2; i++) p = calloc(1, sizeof *p);";
  for (int count = 0; count < 40; ++count)
    source += "x ^= nondet(); while (nondet()) *p = x;";
  EncodedProgram encoded = Subject(source + "assert(*p != 7); }").encoded({});
  EXPECT_TRUE(encoded.approximations.empty());
  for (const ir::Predicate &predicate : encoded.program.predicates)
    EXPECT_LE(predicate.parameters.size(), 28U);
}

TEST(Extensions, VariablesInScopeCanStandInForTheInputs) {
  Subject subject(storesAnInput);
  EncodingOptions options{.encoding = Encoding::R, .dropInputs = true, .dropCounter = true};
  EXPECT_FALSE(subject.isSafe(options));
  options.scopeVariables = true;
  EXPECT_TRUE(subject.isSafe(options));
}

TEST(Extensions, TagsCanStandInForTheCounter) {
  Subject subject("int main(void) { int *p = 0; for (int i = 0; i < 2; i++) { p = malloc(sizeof *p); *p = 1; }"
                  "  while (nondet()) assert(*p == 1);"
                  "  *p = 2; while (nondet()) assert(*p == 2); }");
  EXPECT_FALSE(subject.isSafe({.dropCounter = true}));
  EXPECT_TRUE(subject.isSafe({.tag = true, .dropCounter = true}));
}

TEST(Extensions, RegionsHaveTheirOwnPredicates) {
  Subject subject("int main(void) { int *a = 0; long *b = 0;"
                  "  while (nondet()) { a = calloc(1, sizeof *a); b = calloc(1, sizeof *b); } assert(*a == *b); }");
  EXPECT_EQ(subject.encoded({}).program.predicates.size(), 2U);
  EXPECT_EQ(subject.encoded({.regions = true}).program.predicates.size(), 4U);
}

TEST(Extensions, DoNotDependOnLineNumbers) {
  EncodingOptions options{.cacheEntries = 1, .tag = true, .scopeVariables = true};
  EXPECT_EQ(ir::toText(Subject(storesAnInput).encoded(options).program),
            ir::toText(Subject(std::string("\n// A comment.\n") + storesAnInput).encoded(options).program));
}

TEST(Options, AreRefusedWhereTheyDoNotApply) {
  for (const EncodingOptions &options : {EncodingOptions{.encoding = Encoding::Space, .tag = true},
                                         {.encoding = Encoding::Space, .scopeVariables = true},
                                         {.encoding = Encoding::Trace, .dropCounter = true},
                                         {.cacheEntries = maxCacheEntries + 1}}) {
    try {
      encodeHeap({}, options);
      ADD_FAILURE() << describe(options);
    } catch (const Error &error) {
      EXPECT_EQ(error.kind(), ErrorKind::Usage);
    }
  }
}

TEST(Options, AreSpeltAsOnTheCommandLine) {
  EXPECT_EQ(describe({.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true}), "RWf --cache --tag");
  EXPECT_EQ(
      describe({.encoding = Encoding::R, .cacheEntries = 4, .dropInputs = true, .dropCounter = true, .merge = false}),
      "R --cache=4 --drop in,cnt --no-merge");
  for (Encoding encoding : allEncodings)
    EXPECT_EQ(encodingNamed(nameOf(encoding)), encoding);
  EXPECT_EQ(encodingNamed("rw"), std::nullopt);
}

} // namespace
} // namespace unheap::encode
