#include "unheap/engines/horn/Horn.h"

#include "../../lib/engines/horn/Hints.h"
#include "common/Source.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/rewrite/solution/Solution.h"

#include <gmock/gmock.h>

namespace unheap::horn {
namespace {

using encode::Encoding;
using ir::Property;
using testing::HasSubstr;

constexpr ir::PropertySet assertions{Property::UnreachCall};
constexpr encode::EncodingOptions cached{.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true};

/// Replaces the `@` in a source.
ir::Program variantOf(std::string source, const std::string &filling) {
  return test::programOf(source.replace(source.find('@'), 1, filling), {.clearDeadPointers = true});
}

engine::Answer answerFor(const ir::Program &program, const encode::EncodingOptions &encoding,
                         ir::PropertySet properties = assertions) {
  return attempts(properties, encoding).front().run({program, properties}, {});
}

solution::HornProof proofIn(const engine::Answer &answer) {
  if (const auto *undecided = std::get_if<engine::Undecided>(&answer))
    ADD_FAILURE() << undecided->reason;
  return solution::hornProofIn(std::get<proof::Proof>(answer)).value();
}

std::string rejectionOf(const ir::Program &program, const solution::HornProof &proof,
                        ir::PropertySet properties = assertions) {
  return solution::checkHorn(program, properties, proof).rejection.value_or("");
}

/// The safe program gets a proof that is accepted for it and rejected for its twin, which gets inputs that fail.
void expectToTellApart(const std::string &source, const std::string &safe, const std::string &buggy,
                       const encode::EncodingOptions &encoding = cached, ir::PropertySet properties = assertions) {
  ir::Program program = variantOf(source, safe), twin = variantOf(source, buggy);
  solution::HornProof proof = proofIn(answerFor(program, encoding, properties));
  EXPECT_EQ(rejectionOf(program, proof, properties), "");
  EXPECT_NE(rejectionOf(twin, proof, properties), "");
  engine::Answer answer = answerFor(twin, encoding, properties);
  ASSERT_TRUE(std::holds_alternative<interp::Inputs>(answer));
  EXPECT_TRUE(
      interp::Interpreter(twin).run(std::get<interp::Inputs>(answer), {.properties = properties}).isCounterexample());
}

constexpr const char *counter = R"(int main(void) {
  int n = nondet(), i = 0;
  while (i < n)
    i++;
  assert(@);
})";

constexpr const char *stack = R"(struct node { int data; struct node *next; };
int main(void) {
  struct node *top = NULL;
  for (int n = nondet(); n > 0; n--) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->data = @;
    fresh->next = top;
    top = fresh;
  }
  for (; top != NULL; top = top->next)
    assert(top->data > 0);
})";

TEST(Horn, DecidesALoop) { expectToTellApart(counter, "n < 0 || i == n", "i == n"); }

TEST(Horn, DecidesAListOfAnyLength) {
  expectToTellApart(stack, "n", "n == 2 ? 0 : n");
  expectToTellApart(stack, "n", "n == 2 ? 0 : n", {.encoding = Encoding::Space});
}

TEST(Horn, DecidesMemorySafety) {
  expectToTellApart(R"(int main(void) {
                         int *p = malloc(sizeof *p);
                         *p = 0;
                         while (nondet()) { free(p); @ *p = 1; }
                         free(p);
                       })",
                    "p = malloc(sizeof *p);", "", {.encoding = Encoding::RWm, .cacheEntries = 1},
                    ir::defaultProperties);
}

TEST(Horn, SolvesTheUsersPredicates) {
  expectToTellApart(R"(_Bool P(int);
                       int main(void) {
                         int x = nondet(), y = nondet();
                         if (x > 4)
                           assert(P(x));
                         y = x;
                         assume(P(y));
                         assert(y > @);
                       })",
                    "4", "5");
}

TEST(Horn, TakesTheInputsFromTheDerivation) {
  ir::Program program = test::programOf(R"(int main(void) {
    int a = nondet(), b = 0;
    for (int round = 0; round < 2; round++) {
      b = nondet();
      assume(round > 0 || b == 41);
    }
    assert(a + b != 777777 || a - b != 1235);
  })");
  ir::Program encoded = encode::encodeHeap(optimise::lowerAndOptimise(program, {assertions}), {}).program;
  chc::System system = chc::withoutGuards(chc::clausesOf(encoded));
  EXPECT_EQ(inputsIn(std::get<Derivation>(solveHorn(system)), system), (std::vector<Integer>{389506, 41, 388271}));
}

TEST(Horn, DoesNotBelieveAnAbstractionsCounterexample) {
  ir::Program program = test::programOf(R"(struct node { int data; struct node *next; };
    int main(void) {
      struct node *top = NULL;
      while (nondet()) {
        struct node *fresh = calloc(1, sizeof *fresh);
        fresh->next = top;
        top = fresh;
      }
      for (struct node *p = top; p != NULL; p = p->next)
        p->data = 1;
      assert(top == NULL || top->data == 1);
    })");
  EXPECT_THAT(std::get<engine::Undecided>(answerFor(program, {.encoding = Encoding::Space})).reason,
              HasSubstr("may be spurious"));
}

TEST(Horn, LeavesOutRunsThatOverflow) {
  expectToTellApart("int main(void) { int x = nondet(), y = x + 1; assert(x < @ || y < 0); }", "2147483647",
                    "2147483646");
}

TEST(Horn, DecidesWhetherABlockIsLost) {
  expectToTellApart("int main(void) { int *p = malloc(sizeof *p); if (nondet()) return @, 0; free(p); }", "free(p)",
                    "*p = 1", cached, {Property::ValidDeref, Property::ValidFree, Property::ValidMemtrack});
}

TEST(Horn, FoldsAHeapOfConstantSizeAway) {
  const std::string source = R"(struct node { int data; struct node *next; };
    int main(void) {
      struct node *top = NULL;
      for (int i = 0; i < 12; i++) {
        struct node *fresh = malloc(sizeof *fresh);
        *fresh = (struct node){i, top};
        top = fresh;
      }
      int sum = 0;
      for (; top != NULL; top = top->next)
        sum += top->data;
      assert(sum == @);
    })";
  ir::Program program = variantOf(source, "66");
  solution::HornProof proof = proofIn(attempts(assertions, {}).at(1).run({program, assertions}, {}));
  EXPECT_EQ(rejectionOf(program, proof), "");
  EXPECT_THAT(rejectionOf(variantOf(source, "65"), proof), HasSubstr("'start => no violation'"));
}

TEST(Horn, NamesWhatHasNoMeaning) {
  ir::Program program = test::programOf("void mystery(void);\nint main(void) { mystery(); assert(1); }");
  EXPECT_THAT(std::get<engine::Undecided>(answerFor(program, cached)).reason, HasSubstr("mystery"));
}

TEST(Horn, SaysThatSpacerCannotDivideByAVariable) {
  ir::Program program = test::programOf("int main(void) { int n = nondet(); if (n > 0) assert(100 / n != 99); }");
  EXPECT_THAT(std::get<engine::Undecided>(answerFor(program, cached)).reason, HasSubstr("divide by a variable"));
}

TEST(HornCheck, DecidesByCheckingAndNotByComparing) {
  solution::HornProof proof = proofIn(answerFor(variantOf(counter, "n < 0 || i == n"), cached));
  EXPECT_EQ(rejectionOf(variantOf("// Moved.\n\n" + std::string(counter), "n < 1 || i <= n"), proof), "");
  EXPECT_THAT(rejectionOf(variantOf(counter, "i == n"), proof),
              testing::AllOf(HasSubstr("test.c:5:"), HasSubstr("'loop1 => no violation'")));
}

TEST(HornCheck, NamesTheClauseThatACorruptedProofBreaks) {
  ir::Program program = variantOf(counter, "n < 0 || i == n");
  solution::HornProof proof = proofIn(answerFor(program, cached));
  auto rejectionWith = [&](std::string formula) {
    proof.definitions.back().formula = std::move(formula);
    return rejectionOf(program, proof);
  };
  EXPECT_EQ(rejectionWith("n < 0 || i <= n"), "");
  EXPECT_THAT(rejectionWith("true"), HasSubstr("unreach-call holds"));
  EXPECT_THAT(rejectionWith("false"), testing::AllOf(HasSubstr("test.c:3:"), HasSubstr("'start => loop1'")));
  EXPECT_THAT(rejectionWith("i == 0"), HasSubstr("is preserved"));
  for (const char *nonsense : {"i >=", "unknown >= 0"})
    EXPECT_THAT(rejectionWith(nonsense), HasSubstr("does not fit"));
  // The first clause is folded, with `i` as 0, and the others go to the solver. Both must read an operation alike.
  for (const char *odd : {"floordiv(i - 1, -2) == -1", "mod(i - 1, -2) == -3", "(i + 1) / 0 == 1", "pow2(i - 1) == 0"})
    EXPECT_THAT(rejectionWith(std::string("i == 0 && ") + odd), HasSubstr("is false"));

  proof.definitions.back().parameters.emplace_back("extra");
  EXPECT_THAT(rejectionWith("i >= 0"), HasSubstr("parameters"));
  proof.definitions.push_back(proof.definitions.back());
  EXPECT_THAT(rejectionOf(program, proof), HasSubstr("twice"));
  proof.definitions.clear();
  EXPECT_THAT(rejectionOf(program, proof), HasSubstr("does not define loop1"));
}

TEST(HornCheck, RejectsEmptyHeapPredicates) {
  ir::Program program = variantOf(stack, "n");
  solution::HornProof proof = proofIn(answerFor(program, {.encoding = Encoding::Space}));
  proof.definitions.front().formula = "false";
  EXPECT_THAT(rejectionOf(program, proof), HasSubstr("the asserted predicate holds"));
}

TEST(HornCheck, ChecksThePropertiesThatItIsGiven) {
  ir::Program program = test::programOf("int main(void) { int *p = malloc(sizeof *p); free(p); *p = 1; }");
  for (Encoding encoding : {Encoding::R, Encoding::RW, Encoding::RWf, Encoding::RWm, Encoding::Space}) {
    solution::HornProof proof = proofIn(answerFor(program, {.encoding = encoding}, {Property::NoOverflow}));
    EXPECT_NE(rejectionOf(program, proof, ir::defaultProperties), "") << encode::nameOf(encoding);
  }
}

} // namespace
} // namespace unheap::horn
