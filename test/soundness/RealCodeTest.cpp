// Floating point, addresses as numbers, the system, and other verifiers' harnesses.
#include "Twins.h"

#include <gmock/gmock.h>

namespace unheap::test {
namespace {

constexpr ir::PropertySet withLeaks{ir::Property::UnreachCall, ir::Property::ValidDeref, ir::Property::ValidFree,
                                    ir::Property::ValidMemtrack};

TEST(FloatingPoint, IsExactInTheSolver) {
  expectUnrollingToTellApart({"float x = nondet_float(); if (x > 0 && x < @) assert(x + 1 > x);", "1e7f", "1e8f"});
  expectUnrollingToTellApart(
      {"int n = nondet(); if (n > 0 && n <= @) assert((int)(float)n == n);", "1 << 24", "1 << 25"});
  expectUnrollingToTellApart({"double x = nondet_double(); assert(x < 0 || x >= 0 @);", "|| x != x", ""});
  expectUnrollingToTellApart(
      {"long long n = (1LL << 60) + (nondet() & 3); assert((long long)(@)n == n);", "long double", "double"});
}

TEST(FloatingPoint, LeavesTheBitsOfANaNOpen) {
  expectUnrollingToTellApart({"double zero = 0, x = zero / zero; assert(@);", "x != x", "__builtin_signbit(x)"});
}

TEST(WideIntegers, AreExactInTheSolver) {
  expectUnrollingToTellApart(
      {"unsigned long a = nondet_ulong(); unsigned __int128 sum = a; sum += a; assert(sum >> @ == 0);", "65", "64"});
}

TEST(Addresses, HaveTheirAlignmentAndNoMore) {
  expectUnrollingToTellApart({"void *p = malloc(64); assert((uintptr_t)p % @ == 0);", "16", "32"});
  expectUnrollingToTellApart({"_Alignas(32) char c; assert((uintptr_t)&c % @ == 0);", "32", "64"});
  expectUnrollingToTellApart({"void *p = aligned_alloc(64, 64); assert((uintptr_t)p % @ == 0);", "64", "128"});
}

TEST(Addresses, LieApartInAnyOrder) {
  expectUnrollingToTellApart(
      {"char a[8], b[8]; uintptr_t x = (uintptr_t)a, y = (uintptr_t)b; assert(x + 8 <= y @);", "|| y + 8 <= x", ""});
  expectUnrollingToTellApart(
      {"char *a = malloc(8); uintptr_t x = (uintptr_t)a ^ 1; @; assert(x != ((uintptr_t)malloc(8) ^ 1));", "",
       "free(a)"});
}

TEST(Addresses, CarryTags) {
  expectUnrollingToTellApart({R"(int *p = malloc(4); *p = 1; struct { uintptr_t word; } box = {(uintptr_t)p | 1};
    assert(*(int *)(box.word & ~(uintptr_t)@) == 1); free(p);)",
                              "1", "0"});
  expectUnrollingToTellApart({R"(uintptr_t *box = malloc(8); *box = (uintptr_t)malloc(4) | 1UL << 60;
    free((void *)(*box << 16 >> 16)); @; free(box);)",
                              "", "*(char *)(*box << 16 >> 16) = 0", withLeaks});
}

TEST(Addresses, AreInThePointersBytes) {
  expectUnrollingToTellApart({"long x; long *p = &x; assert((*(unsigned char *)&p & @) == 0);", "7", "8"});
}

TEST(LongJump, LeavesAChangedLocalIndeterminate) {
  expectUnrollingToTellApart({R"(#include <setjmp.h>
    jmp_buf place;
    void leave(void) { longjmp(place, 1); }
    int main(void) { @ int n = 0; if (!setjmp(place)) { n = 1; leave(); } assert(n == 1); })",
                              "volatile", ""});
}

TEST(Unsupported, MattersOnlyWhereARunReachesIt) {
  expectNoProofOfTwin({R"(int n = nondet(); if (n > 0 && n < @) __asm__("nop");)", "1", "2"});
  expectNoProofOfTwin({"int n = nondet(); if (n > 0 && n < @) { _Complex double z = n; z *= z; }", "1", "2"});
  expectNoProofOfTwin(
      {"int n = nondet(); if (n > 0 && n < @) goto in; return 0; switch ((__int128)n) { case 1: in: n = 0; }", "1",
       "2"});
}

TEST(Streams, HaveAnyContentsAndMayFail) {
  expectUnrollingToTellApart({R"(FILE *f = fopen("a", "r"); @ fclose(f);)", "if (f)", ""});
  expectUnrollingToTellApart(
      {R"(char b[4]; FILE *f = fopen("a", "r"); if (f) assert(fread(b, 1, 4, f) @);)", "<= 4", "== 4 || feof(f)"});
  expectUnrollingToTellApart({R"(char b[4]; if (fgets(b, 4, stdin)) assert(strlen(b) @);)", "< 4", "> 0"});
  expectUnrollingToTellApart({R"(char w[4]; int n; if (scanf("%d %@s", &n, w) == 2) assert(*w != ' ');)", "3", "4"});
  expectUnrollingToTellApart(
      {"if (getchar() == EOF && !ferror(stdin)) { @; assert(getchar() == EOF); }", "", "clearerr(stdin)"});
}

TEST(Streams, CannotBeUsedAfterTheirClose) {
  expectUnrollingToTellApart(
      {R"(FILE *f = fopen("a", "w"); if (!f) return 0; @; fputs("x", f);)", "fflush(f)", "fclose(f)"});
  expectUnrollingToTellApart({R"(@; printf("x");)", "fclose(stdin)", "fclose(stdout)"});
  expectUnrollingToTellApart({R"(#include <fcntl.h>
    #include <unistd.h>
    int main(void) { char c; int a = open("a", 0), b = open("b", 0); if (a < 0 || b < 0) return 0; close(@); read(a, &c, 1); })",
                              "b", "a"});
}

TEST(Streams, ThatWereWrittenGiveNoCounterexample) {
  expectNoProofOfTwin({R"(FILE *f = fopen("a", "w+"); if (!f) return 0; fputc('x', f); rewind(f); assert(fgetc(f) @);)",
                       "< 256", "== 'x'"});
}

TEST(Environment, KeepsEachVariable) {
  expectUnrollingToTellApart({R"(char *a = getenv("A"); assert(getenv(@) == a);)", R"("A")", R"("B")"});
}

TEST(Qsort, LeavesEqualItemsInAnyOrder) {
  expectUnrollingToTellApart({R"(int order(const void *a, const void *b) { return *(int *)a / 2 - *(int *)b / 2; }
    int main(void) { int items[] = {4, 0, @}; qsort(items, 3, sizeof *items, order); assert(*items == 0); })",
                              "2", "1"});
}

TEST(Cbmc, KnowsWhatCanBeAccessed) {
  expectUnrollingToTellApart(
      {"size_t n = nondet_uchar(); char *p = malloc(n); assert(__CPROVER_w_ok(p, n @));", "", "+ 1"});
  expectUnrollingToTellApart({R"(__CPROVER_assert(__CPROVER_@_ok("ab", 3), "literal");)", "r", "w"});
  expectUnrollingToTellApart({"char *p = malloc(4); @; assert(__CPROVER_r_ok(p, 1));", "", "free(p)"});
  expectUnrollingToTellApart(
      {"char a[9]; assert(__CPROVER_OBJECT_SIZE(a + 2) - __CPROVER_POINTER_OFFSET(a + 2) == @);", "7", "9"});
  expectUnrollingToTellApart(
      {"char a[2], b[2]; assert(__CPROVER_POINTER_OBJECT(a + 1) == __CPROVER_POINTER_OBJECT(@));", "a", "b"});
  expectUnrollingToTellApart({"int a[2] = {}; __CPROVER_havoc_slice(a, @); assert(a[1] == 0);", "4", "5"});
}

TEST(Cbmc, HasQuantifiersAndUninterpretedFunctions) {
  expectUnrollingToTellApart(
      {"int a[4] = {0, 0, 0, 1}; assert(__CPROVER_forall { int i; (i >= 0 && i < @) ==> a[i] == 0 });", "3", "4"});
  expectUnrollingToTellApart(
      {"int a[4] = {0, 0, 0, 1}; assert(__CPROVER_exists { unsigned i; i <= @ && a[i] });", "3", "2"});
  expectUnrollingToTellApart({R"(int __CPROVER_uninterpreted_f(int);
    int main(void) { int a = nondet(), b = nondet(); assert(a @ b ==> __CPROVER_uninterpreted_f(a) == __CPROVER_uninterpreted_f(b)); })",
                              "==", "<="});
}

TEST(Harnesses, ForKleeSeaHornAndLibFuzzerRun) {
  expectUnrollingToTellApart({R"(#include <klee/klee.h>
    int main(void) { int n; klee_make_symbolic(&n, sizeof n, "n"); klee_assume(n > @); klee_assert(n > klee_range(0, 5, "m")); })",
                              "4", "3"});
  expectUnrollingToTellApart({R"(#include <seahorn/seahorn.h>
    int nd(void);
    int main(void) { int n = nd(); assume(n > 0 && n < 9); sassert(sea_is_dereferenceable(malloc(@), n)); })",
                              "8", "7"});
  expectUnrollingToTellApart({R"(/* It has no main(). */
    int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) { return size > @ && data[0] == 'F' && data[2]; })",
                              "2", "1"});
}

TEST(Stub, TakesThePlaceOfAnyFunction) {
  expectToTellApart({R"(static int size(void) { return 9; }
    int small(void) { return @; }
    int main(void) { assert(size() < 5); })",
                     "4",
                     "5",
                     ir::defaultProperties,
                     {.stubs = {"size=small"}}});
  expectToTellApart({R"(static int size(void) { return 9; }
    int main(void) { assert(size() < 5); })",
                     "4",
                     "5",
                     ir::defaultProperties,
                     {},
                     "int __CPROVER_file_local_test_c_size(void) { return @; }"});
}

} // namespace
} // namespace unheap::test
