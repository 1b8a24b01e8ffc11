// Pointers as the numbers that they are on a machine.
#include "Twins.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

constexpr ir::PropertySet overflow{ir::Property::NoOverflow}, tracking{ir::Property::ValidMemtrack};

TEST(Address, ComesBackAfterFree) {
  expectToTellApart(
      {"int *a = malloc(4), *b; @ assert(a != b);", "b = malloc(4); free(a);", "free(a); b = malloc(4);"});
  expectToTellApart({R"(
    void **slot = malloc(8);
    *slot = malloc(16);
    if (nondet() == 1234567) @;
    void *fresh = malloc(16);
    assert((uintptr_t)fresh != (uintptr_t)*slot);)",
                     "",
                     "free(*slot)",
                     {ir::Property::UnreachCall}});
}

TEST(Address, MayStayInRealloc) {
  expectToTellApart({"char *old = malloc(8), *grown = @; assert(grown != old);", "malloc(9)", "realloc(old, 9)"});
  // Natively this is right, and by the standard it is not.
  expectNoProofOfTwin({"char *old = malloc(8), *grown = realloc(old, 4); if (grown == old) *@ = 1;", "grown", "old"});
}

TEST(Address, ComesBackAfterABlockEnds) {
  expectToTellApart(
      {"uintptr_t a, b; int outer; { int x; a = (uintptr_t)&@; } { int y; b = (uintptr_t)&y; } assert(a != b);",
       "outer", "x"});
}

TEST(Address, JustPastOneObjectMayBeThatOfTheNext) {
  expectNoProofOfTwin({"struct { @ } a, b; assert(&a != &b);", "char c;", ""});
  expectNoProofOfTwin({"int a[2], b[2]; assert(a + @ != b);", "1", "2"});
  expectNoProofOfTwin(
      {"int n = nondet() & 15; char *a = malloc(n + 1), *b = malloc(1); assert(b != a + n + @);", "0", "1"});
}

TEST(Address, OfALiteralMayLieInALongerOne) {
  expectNoProofOfTwin({R"(const char *word = "unsafe", *other = "safe"; assert(word + @ != other);)", "1", "2"});
}

TEST(Address, WrapsAround) {
  expectToTellApart({"int a[4]; size_t n = @; assert(a + n != a + 1);", "2", "(1UL << 62) + 1"});
  expectToTellApart({"char text[8], *p = text + 4; size_t n = nondet(); if (@) assert(n <= 4);", "n <= text + 8 - p",
                     "p + n <= text + 8"});
  expectToTellApart({"char c, *p = &c; size_t n = @; assert(p + n - p > 0);", "1", "-1"});
}

TEST(Address, WrapsAroundAtWhateverTypeItIsCompared) {
  for (std::string cast : {"(void *)", "(uintptr_t)", "(struct cell *)"})
    expectToTellApart({"struct cell { int a, b; } c[4], *p = c + 2; size_t n = @; assert(" + cast +
                           "&p[n].b != " + cast + "&c[1].b);",
                       "1", "-1"});
}

TEST(Address, GoesBackByAnUnsignedStep) {
  expectToTellApart(
      {"struct n { int a, b; } v; size_t back = -@UL; assert((struct n *)((char *)&v.b + back) != &v);", "2", "4"});
}

TEST(Address, AndItsNegationAddUpToZero) {
  const std::string start = "int x; uintptr_t a = (uintptr_t)&x, sum = a + @; ";
  expectToTellApart({start + "assert((sum ?: 0) != 0);", "2", "-a"});
  for (const char *check : {"assert((_Bool)sum);", "assert((char *)sum != 0);"})
    expectNoProofOfTwin({start + check, "2", "-a"});
}

TEST(Address, DiffersFromAnotherUnlessItIsMoved) {
  expectNoProofOfTwin({"int x[2], y; uintptr_t a = (uintptr_t)x + 4; assert(@ != (uintptr_t)&y);", "a - 4", "a + 60"});
}

TEST(Address, DoesNotWrapWithinABlock) {
  expectToTellApart({"size_t nondet_size_t(void), n = nondet_size_t(), k = nondet_size_t(); char *p = malloc(n); if (k "
                     "@ n) assert(p + k < p + n);",
                     "<", "<="});
}

TEST(Address, AsAnIntegerComesFullCircle) {
  expectToTellApart(
      {"int x = 0; uintptr_t key = 1UL << 63, u = (uintptr_t)&x + key; return *(int *)(u + key + @);", "0", "4"});
}

TEST(Address, PlusAnIntegerMayBeAnyOther) {
  expectNoProofOfTwin({"char *a = malloc(8), *b = malloc(8); assert((uintptr_t)a + 32 != (uintptr_t)@);", "a", "b"});
  expectNoProofOfTwin({"char c; uintptr_t n = (@)nondet(); assert((uintptr_t)&c + n != 0);", "uint8_t", "long"});
  expectToTellApart({"char c; assert((uintptr_t)&c + @ > (uintptr_t)&c);",
                     "1",
                     "0x40000000",
                     ir::defaultProperties,
                     {.dataModel = ir::DataModel::ILP32}});
  expectNoProofOfTwin({"char c; intptr_t sum = (intptr_t)&c + @;", "1", "(INT64_MAX - 9999)", overflow});
}

TEST(IntegerInAPointer, Wraps) {
  expectToTellApart(
      {"union { long i; void *p; } a = {INT64_MAX}, b = {INT64_MIN}; assert((uintptr_t)a.p + @ == (uintptr_t)b.p);",
       "1", "2"});
  expectToTellApart({"char *p = (char *)INT64_MAX; assert(p + @ != (char *)INT64_MIN);", "2", "1"});
  expectToTellApart(
      {"void *v = (void *)1; uintptr_t n = (uintptr_t)v; n += INT64_MAX; n += INT64_MAX; n += @; assert(n);", "0",
       "1"});
  expectToTellApart(
      {"void *v = (void *)INT64_MAX; v = (void *)((uintptr_t)v + @); assert(v != (void *)INT64_MIN);", "0", "1"});
}

TEST(IntegerInAPointer, Overflows) {
  expectToTellApart({"void *v = (void *)(INT64_MAX - 1); v = (void *)((intptr_t)v + @);", "1", "2", overflow});
  expectToTellApart(
      {"void *a = (void *)INT64_MAX, *b = (void *)@; return (intptr_t)a - (intptr_t)b > 0;", "0", "-1", overflow});
}

TEST(ArbitraryPointer, MayBeAnyNumberOrFunction) {
  for (const char *other : {"(void *)-1", "(void *)77", "(void *)main"})
    expectToTellApart({"void *nondet_pointer(void); int main(void) { void *p = nondet_pointer(); "
                       "if (p == (void *)5) assert(p != @); }",
                       other, "(void *)5"});
  expectToTellApart(
      {"void *nondet_pointer(void); int main(void) { assert(nondet_pointer() != @); }", "malloc(1)", "(void *)-9"});
  expectNoProofOfTwin({"void *nondet_pointer(void), *mark = (void *)1; "
                       "int main(void) { if (mark) assert(nondet_pointer() != @); }",
                       "malloc(1)", "main"});
}

TEST(Pointer, ThatIsPartlyOverwrittenHoldsNothing) {
  for (const char *overwrite : {"*(long *)(room + 3) = 0;", "*(void **)(room + 2) = 0;", "room[3] = 0;"})
    expectToTellApart(
        {"char room[16]; int main(void) { *(void **)room = malloc(1); @ }", "room[8] = 0;", overwrite, tracking});
}

TEST(Pointer, ThatEndsOutsideItsBlockHoldsNothing) {
  expectToTellApart({"char *kept; int main(void) { kept = malloc(8); kept += @; }", "8", "9", tracking});
  expectToTellApart(
      {"char *kept; int main(void) { kept = (char *)malloc(8) - 500; kept += @; }", "500", "480", tracking});
  expectToTellApart(
      {"char **kept; int main(void) { kept = malloc(8); *kept = (char *)malloc(8) + @; }", "4", "4000", tracking});
}

} // namespace
} // namespace unheap::test
