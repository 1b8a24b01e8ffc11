// What a native run cannot show: violations, undefined behaviour, lifetimes and inputs.
#include "Support.h"
#include "common/ProgramPrinter.h"
#include "common/Source.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

using Strings = std::vector<std::string>;

/// Statements as the body of `main`, on line 1, where `n` is an input.
std::string inMain(const std::string &statements, Integer n = 0, const frontend::FrontendOptions &options = {}) {
  return endingOf("int main(void) { int n = nondet(); " + statements + " }", {n}, options);
}

/// The statements are fine when `n` is 0, and end as expected when it is 1.
void expectOnlyForOne(const std::string &statements, const std::string &ending) {
  SCOPED_TRACE(statements);
  ir::Program program =
      programOf("int main(void) { int n = nondet(); " + statements + " }", {.clearDeadPointers = true});
  EXPECT_EQ(endingOf(program, {0}), "ok");
  EXPECT_EQ(endingOf(program, {1}), ending);
}

TEST(Structure, AListLoopKeepsItsFormAndNeedsNoTemporaries) {
  std::string text = ir::toText(programOf(R"(#include <assert.h>
    struct node { int data; struct node *next; };
    int main(void) {
      struct node *p = malloc(sizeof *p);
      while (p) { assert(p != p + 1); p = p->next; }
    })"));
  EXPECT_EQ(text.substr(0, text.find("start")), R"(main() {
  p = allocate heap 16
  loop {
    if p == null {
      break
    }
    assert p != advance(p, 16) for unreach-call
    p = load pointer advance(p, 8)
  }
  return 0
}
)");
}

TEST(Structure, MacroBlocksAndSeparateCasesNeedNoLoopOrJump) {
  std::string text = ir::toText(programOf(R"(int main(void) {
    int n = nondet();
    do { n = 1; } while (0);
    switch (nondet()) { case 1: n = 2; break; case 2: case 3: { n = 3; break; } default: n = 4; }
    return n;
  })"));
  EXPECT_EQ(text.find("loop"), std::string::npos) << text;
  EXPECT_EQ(text.find("goto"), std::string::npos) << text;
}

TEST(Structure, OnlyReachableCodeIsTranslated) {
  ir::Program program = programOf(R"(long __VERIFIER_nondet_long(void);
    void unused(void) { __asm__("nop"); __VERIFIER_nondet_long(); __VERIFIER_assume(1); }
    int main(void) { return 0; })");
  EXPECT_EQ(program.functions.size(), 2U);
  EXPECT_EQ(textsOf(program.assumptions), Strings{});
  // A harness must still define what the unreachable code calls, or the program would not link.
  ASSERT_EQ(program.inputFunctions.size(), 1U);
  EXPECT_EQ(program.inputFunctions[0].resultType, "long");
  EXPECT_EQ(program.undefinedIntrinsics, Strings{"__VERIFIER_assume"});
}

TEST(Structure, AnAllocationHasTheShapeOfItsType) {
  ir::Program program = programOf(R"(typedef struct { struct { void *next; } link; short keys[3]; } Node;
    int main(void) { void *p = malloc(2 * sizeof(Node)); Node *q = malloc(16); })");
  ASSERT_EQ(program.shapes.size(), 1U);
  const ir::Shape &shape = *program.shapes.begin();
  EXPECT_EQ(shape.name, "Node");
  ASSERT_EQ(shape.members.size(), 2U);
  EXPECT_EQ(shape.members[0].name, "link.next");
  EXPECT_EQ(std::tuple(shape.members[1].offset, shape.members[1].count, shape.members[1].stride),
            std::tuple(8U, 3U, 2U));
  EXPECT_EQ(textsOf(program.assumptions), Strings{"malloc succeeds"});
}

TEST(Assertions, EverySpellingIsAViolation) {
  for (const char *statements :
       {"assert(!n);", "if (n) reach_error();", "if (n) { n++; __VERIFIER_error(); }", "__VERIFIER_assert(!n);",
        "n ? reach_error() : (void)0;", "assert(n ? NULL : &n);", "void (*f)(void) = reach_error; if (n) f();",
        "if (n) goto bad; if (0) { bad: reach_error(); }"})
    expectOnlyForOne(statements, "unreach-call at 1");
  EXPECT_EQ(endingOf("void reach_error(void) {}\nint main(void) { reach_error(); }"), "unreach-call at 2");
  EXPECT_EQ(endingOf("#include <assert.h>\nint main(void) { assert(0); }", {}, {.clangArguments = {"-std=c99"}}),
            "unreach-call at 2");
  expectOnlyForOne("assume(n == 0);", "blocked");
  EXPECT_EQ(endingOf("void assume(int c) {} int main(void) { assume(0); }"), "ok");
}

TEST(Assertions, AbortAndExitEndTheProgramWithItsBlocksStillHeld) {
  expectOnlyForOne("void *p = malloc(1); if (n) abort(); free(p);", "valid-memcleanup at 1");
  expectOnlyForOne("if (!n) exit(0); reach_error();", "unreach-call at 1");
}

TEST(Lifetimes, EveryWayOutOfAScopeEndsItsObjects) {
  for (const char *statements :
       {"int a = 0, *p = &a; { int b = 0; if (n) p = &b; } return *p;",
        "int a = 0, *p = &a; for (;;) { int b = 0; if (n) p = &b; break; } return *p;",
        "int a = 0, *p = &a; { int b = 0; if (n) p = &b; goto out; } out: return *p;",
        "int a = 0, *p = &a; for (int i = 0; i < 2; i++) { int b = *p; if (n) p = &b; continue; }",
        "int a = 0, *p = &a; switch (n) { case 1: { int b = 0; p = &b; break; } } return *p;",
        "int a = 0, *p = &a; if (n) p = &(int){1}; return *p;",
        "int a = 0, *p = ({ int b = 0; n ? &b : &a; }); return *p;",
        "int a = 0, *p = &a; for (int i = 0; n && i < 1; i++) p = &i; return *p;"})
    expectOnlyForOne(statements, "valid-deref at 1");
  EXPECT_EQ(endingOf("int *f(int a) { return &a; }\nint main(void) { return *f(1); }"), "valid-deref at 2");
}

TEST(Lifetimes, AVariableIsUninitialisedEachTimeItComesIntoScope) {
  for (const char *statements : {"for (int i = 0; i <= n; i++) { int x; if (i == 0) x = 1; if (x) continue; }",
                                 "if (n) goto over; int x = 1; over: if (x) return 0;",
                                 "if (n) goto over; int x[1] = {1}; over: if (x[0]) return 0;",
                                 "switch (n) { int x; case 0: x = 1; case 1: if (x) return 0; }",
                                 "int i = 0; again:; int x[1]; if (!i) x[0] = 1; if (x[0] && i++ < n) goto again;",
                                 "int x = n ? x : 1; if (x) return 0;"})
    expectOnlyForOne(statements, "uninitialised");
}

TEST(Lifetimes, DeadVariablesAndTemporariesHoldNoBlock) {
  for (const char *statements : {"if (n) malloc(1); exit(0);", "{ void *p = malloc(1); if (!n) free(p); } exit(0);",
                                 "if (n && malloc(1) != NULL) exit(0);"})
    expectOnlyForOne(statements, "valid-memtrack at 1");
}

TEST(Memory, ObjectsHaveTheirOwnBoundsAndSomeAreReadOnly) {
  for (const char *statements :
       {"int a[2] = {0}, b[2] = {0}; return a[1 + n] + b[0];", "char *s = \"ab\"; return s[2 + n];",
        "char *s = \"ab\"; if (n) s[0] = 0;", "static const int c[1] = {1}; if (n) *(int *)c = 2;",
        "char a[2 - n]; a[1] = 0;", "char *p = __builtin_alloca(2 - n); p[1] = 0;",
        "struct { int a, b; } s, *p = malloc(8 - n); s = *p; free(p);"})
    expectOnlyForOne(statements, "valid-deref at 1");
  expectOnlyForOne("char *p = malloc(2); p = realloc(p + n, 4); free(p);", "valid-free at 1");
}

TEST(Library, WhatACallReadsAndWritesIsChecked) {
  std::string text = "char s[2] = {'1', n * '2'}, t[2]; ";
  for (const char *call :
       {"strlen(s);", "atoi(s);", "puts(s);", "printf(\"%d %s\", 1, s);", "printf(s);", "strcpy(t, s);",
        "printf(\"%.*s\", 2 + n, s);", "sprintf(t, \"%d\", 9 + n);", "memcmp(s, \"xyz\", 2 + n);",
        "snprintf(t, 2 + n, \"abc\");", "memset(t, 0, 2 + n);", "free(strdup(s));", "strchr(s, 7);"})
    expectOnlyForOne(text + call, "valid-deref at 1");
  expectOnlyForOne("if (n) printf(\"%d\");", "gave up: a format has more conversions than the call has arguments");
  expectOnlyForOne("if (n) printf(\"%1$d\", n);", "gave up: a format has a conversion that is not modelled");
  EXPECT_EQ(programOf("int main(void) { printf(\"%s\", \"text\"); }").functions.size(), 2U);
  EXPECT_EQ(endingOf("unsigned long strlen(const char *s) { return 7; } int main(void) { assert(strlen(0) == 7); }"),
            "ok");
}

TEST(Library, AFailedReallocKeepsTheOldBlock) {
  ir::Program program = programOf(R"(int main(void) {
    char *p = malloc(1);
    if (!p) return 0;
    char *q = realloc(p, 2);
    free(p);
    free(q);
  })",
                                  {.mallocMayFail = true});
  EXPECT_EQ(endingOf(program, {1}), "ok");
  EXPECT_EQ(endingOf(program, {0, 1}), "ok");
  EXPECT_EQ(endingOf(program, {0, 0}), "valid-free at 5");
  EXPECT_EQ(textsOf(program.assumptions), Strings{});
}

TEST(Arithmetic, SignedOverflowIsAViolationOnlyWhereItIsComputed) {
  for (const char *statements : {"n += 2147483647;", "n = -2147483647 - 1 - n;", "n = -(-2147483647 - n);",
                                 "n = (n + 1) * 1073741824;", "n = (-2147483647 - n) % -1;", "n <<= 31;",
                                 "int m = 2147483647; n = n && m + 1;", "int m = 2147483647; n = n ? m + 1 : 0;"})
    expectOnlyForOne(statements, "no-overflow at 1");
  EXPECT_EQ(inMain("assert(n << 31 < 0);", 1, {.wrapSignedShifts = true}), "ok");
  EXPECT_EQ(inMain("assert(n + 2147483647 < 0);", 1, {.clangArguments = {"-fwrapv"}}), "ok");
}

TEST(Unknowns, UndefinedOperationsGiveUpWithTheirName) {
  expectOnlyForOne("n = 1 / (1 - n);", "gave up: a division by zero");
  expectOnlyForOne("n = 1u >> (31 + n);", "gave up: a shift by a negative count or by the whole width of its type");
  expectOnlyForOne("int a, b; return (n ? &a : &b) - &b;", "gave up: a subtraction of pointers into different objects");
  expectOnlyForOne("if (n) nondet_fill(&n);", "gave up: 'nondet_fill' has no body");
  expectOnlyForOne("if (n) mystery();", "gave up: 'mystery' has no body");
  expectOnlyForOne("extern int table[]; if (n) table[0] = 1;", "gave up: 'table' has no definition");
  expectOnlyForOne("void (*f)(void) = 0; if (n) f();",
                   "gave up: a call through a pointer that is not to a function of that type");
}

TEST(Unknowns, AnUnsupportedConstructMattersOnlyToARunThatReachesIt) {
  expectOnlyForOne("if (n) __asm__(\"nop\");", "gave up: inline assembly is not supported");
  expectOnlyForOne("if (n) { _Complex double z = 1; }", "gave up: the type '_Complex double' is not supported");
}

TEST(Unknowns, NoVerdictRestsOnWhatIsNotModelled) {
  expectOnlyForOne("double cos(double), d = cos(1); if (n) assert(d > 2);", "unmodelled");
  expectOnlyForOne("extern int outside; if (n) assert(outside == 0);", "unmodelled");
}

TEST(Inputs, AnExternalFunctionIsAnInputOnlyByChoice) {
  ir::Program program =
      programOf("int sensor(void); int main(void) { assert(sensor() != 5); }", {.assumePureExternals = true});
  EXPECT_EQ(endingOf(program, {4}), "ok");
  EXPECT_EQ(endingOf(program, {5}), "unreach-call at 1");
  EXPECT_EQ(textsOf(program.assumptions), Strings{"'sensor' has no side effects"});
  EXPECT_EQ(program.inputFunctions.at(0).name, "sensor");
}

TEST(Inputs, HaveTheRangeOfTheirSource) {
  EXPECT_EQ(endingOf("int main(void) { assert(__VERIFIER_nondet_uchar() == 255); }", {-1}), "ok");
  EXPECT_EQ(endingOf("int main(void) { assert(rand() >= 0); }", {-1}), "blocked");
  EXPECT_EQ(endingOf("int main(int N) { assert(N != -3); }", {-3}), "unreach-call at 1");
  EXPECT_EQ(endingOf("static void f(char a, long b) { assert(a < b); }", {2, 1}, {.entry = "f"}), "unreach-call at 1");
  ir::Program program = programOf("int main(int argc, char **argv) { assert(!argv[argc]); return argv[1][0]; }");
  EXPECT_EQ(endingOf(program, {0}), "blocked");
  EXPECT_EQ(endingOf(program, {1}), "valid-deref at 1");
  EXPECT_NE(endingOf(program, {2}), "valid-deref at 1");
}

TEST(Predicates, AreDeclaredAsForTriCeraOrSeaHornOrByUse) {
  std::string uses = "int main(void) { assert(P(1, 2)); assume(P(1, nondet())); reach_error(); }";
  for (const char *declaration :
       {"/*$ Q(int), P(int a, int b) $*/", "_Bool P(int a, int b);",
        "__attribute__((annotate(\"partial\"))) _Bool P(int a, int b) { return stub(a, b); }"}) {
    ir::Program program = programOf(declaration + uses);
    ASSERT_EQ(program.predicates.size(), 1U) << declaration;
    EXPECT_EQ(endingOf(program, {2}), "unreach-call at 1");
    EXPECT_EQ(endingOf(program, {3}), "blocked");
  }
  ir::Program flattened = programOf("struct S { int a, b; } s; /*$ P(struct S) $*/ int main(void) { assert(P(s)); }");
  EXPECT_EQ(flattened.predicates.begin()->parameters.size(), 2U);
}

TEST(Predicates, AnOrdinaryExternalFunctionIsNone) {
  for (const char *uses :
       {"assert(valid(1));", "assume(valid(1)); assert(valid(2));", "assert(valid(1)); assume(valid(1)); valid(2);"})
    EXPECT_EQ(inMain(std::string("int valid(int); ") + uses), "gave up: 'valid' has no body");
}

} // namespace
} // namespace unheap::test
