// Names mean what they mean to a linker, and a call what it means to the machine.
#include "Twins.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

TEST(Symbol, IsNamedByItsLabel) {
  expectToTellApart(
      {R"(static int a, b; extern int c __asm__("@"); int main(void) { c++; assert(a == 0); })", "b", "a"});
  expectToTellApart(
      {.source = R"(int pick(void) __asm__("@"); int main(void) { assert(pick()); })",
       .right = "yes",
       .wrong = "no",
       .otherFile = R"(int yes(void) { return 1; } int pick(void) __asm__("no"); int pick(void) { return 0; })"});
  expectToTellApart({R"(void call(int) __asm__("@"); int main(void) { call(0); })", "exit", "reach_error"});
}

TEST(Alias, IsItsTarget) {
  expectToTellApart(
      {R"(int a, b; extern int c __attribute__((alias("@"))); int main(void) { c++; assert(a == 0); })", "b", "a"});
  expectToTellApart(
      {.source = "int main(void) { assert(atoi(\"2\") == @); }",
       .right = "7",
       .wrong = "2",
       .otherFile =
           R"(static int seven(const char *s) { return 7; } int atoi(const char *) __attribute__((weak, alias("seven")));)"});
}

TEST(Linking, RefusesWhatRunsWithoutACall) {
  for (const char *declaration :
       {R"(void (*hook)(void) __attribute__((section(".fini_array.00100"))) = run;)",
        R"(void unused(void) { static void (*hook)(void) __attribute__((section(".ctors"), used)) = run; })",
        R"(void *choose(void) { return run; } void chosen(void) __attribute__((ifunc("choose")));)"})
    EXPECT_THROW(Twins{"void run(void) {} @ int main(void) {}"}.with(declaration), Error) << declaration;
  EXPECT_NO_THROW(Twins{"int x @; int main(void) {}"}.with(R"(__attribute__((section(".mine"))))"));
}

TEST(Linking, MergesTentativeDefinitionsIntoTheLargest) {
  expectToTellApart({.source = "int a[2]; void set(int); int main(void) { set(@); }",
                     .right = "9",
                     .wrong = "10",
                     .otherFile = "int a[10]; void set(int i) { a[i] = 1; }"});
}

TEST(Linking, KeepsAConstantReadOnly) {
  expectToTellApart(
      {.source = "extern int level; int main(void) { level = 2; }", .wrong = "const", .otherFile = "@ int level = 1;"});
}

TEST(Linking, MakesTheLibraryCallTheProgramsMalloc) {
  expectToTellApart({.source = R"(extern int calls; int main(void) { strdup("a"); assert(calls == @); })",
                     .right = "1",
                     .wrong = "0",
                     .otherFile = "int calls; char pool[8]; void *malloc(unsigned long n) { calls++; return pool; }"});
}

TEST(Call, ByAnotherDeclarationLeavesTheHighBitsOpen) {
  expectToTellApart({.source = "@ get(void); int main(void) { assert(get() == -1); }",
                     .right = "int",
                     .wrong = "long",
                     .otherFile = "int get(void) { return -1; }"});
  expectToTellApart({.source = "@ get(void); int main(void) { assert(get() == 1); }",
                     .right = "char",
                     .wrong = "int",
                     .otherFile = "char get(void) { return 1; }"});
  expectToTellApart({.source = "_Bool get(void); int main(void) { assert(get()); }",
                     .right = "1",
                     .wrong = "256",
                     .otherFile = "int get(void) { return @; }"});
  expectToTellApart({.source = "void put(); int main(void) { put(@); }",
                     .right = "-2L",
                     .wrong = "-2",
                     .otherFile = "void put(long x) { assert(x < 0); }"});
}

TEST(Call, PassesVariadicFloatsApartFromIntegers) {
  expectNoProofOfTwin({R"(
    long first(int n, ...) { __builtin_va_list rest; __builtin_va_start(rest, n); return __builtin_va_arg(rest, long); }
    int main(void) { assert(first(2, @, 0.0) == 0); })",
                       "0L", "0.0"});
  expectNoProofOfTwin({R"(printf("%*@ %s", 3, 1.5, "a");)", "f", "d"});
  expectNoProofOfTwin(
      {R"(printf("%@ %s", 1LL, "a");)", "lld", "d", ir::defaultProperties, {.dataModel = ir::DataModel::ILP32}});
}

TEST(Call, ThroughAPointerTellsAFloatFromItsBits) {
  expectNoProofOfTwin({"float same(float x) { return x; } int main(void) { ((@)same)(0); }", "float (*)(float)",
                       "unsigned (*)(unsigned)"});
}

} // namespace
} // namespace unheap::test
