// Where a plain model of C or of its library would hide what the compiled program does.
#include "Twins.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

TEST(WideValue, IsReadWhereAnyOtherNumberIs) {
  expectUnrollingToTellApart({R"(__int128 g = 1; int h(void) { return g = 9; } int f(__int128 a, int b) { return a; }
    int main(void) { assert(f(g, h()) == @); })",
                              "1", "9"});
  expectUnrollingToTellApart({R"(long double g = 1, a[2]; int h(void) { g = 9; return 0; }
    int main(void) { a[h()] = g; assert(a[0] == @); })",
                              "1", "9"});
  for (const std::string use : {R"(printf("%Lf", *p);)", "(void)*p;"})
    expectUnrollingToTellApart({"long double *p = calloc(1, @); " + use, "16", "4"});
}

TEST(WideValue, HasNoAtomicOperations) {
  expectNoProofOfTwin({"@ x = 2, old = 2; __atomic_compare_exchange_n(&x, &old, 3, 0, 5, 5);", "long", "__int128"});
  expectNoProofOfTwin({"@ x = 2; __atomic_fetch_add(&x, 1, 5);", "long", "__int128"});
}

TEST(VariadicArgument, IsReadByTheCaller) {
  expectToTellApart(
      {"struct s { int a[8]; }; void f(int n, ...) {} int main(void) { f(0, *(struct s *)calloc(1, @)); }", "32",
       "31"});
}

TEST(VariadicArgument, MustBeTakenAsItsClass) {
  const std::string start = "__builtin_va_list list; __builtin_va_start(list, text);";
  expectNoProofOfTwin({"char *f(char *text, ...) { " + start + R"(
    __builtin_va_arg(list, double); return __builtin_va_arg(list, char *); }
    int main(void) { return *f("", @, "x"); })",
                       "0.0", "0"});
  expectNoProofOfTwin({"void f(char *text, ...) { " + start + R"( vprintf(text, list); }
    int main(void) { f("%f %s", @, "x"); })",
                       "1.0", "1"});
}

TEST(Qsort, MayCompareAnyTwoItems) {
  expectUnrollingToTellApart({R"(int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
    int main(void) { int a[] = {-@, 0, 2000000000}; qsort(a, 3, 4, order); })",
                              "1",
                              "2000000000",
                              {ir::Property::NoOverflow}});
}

TEST(ObjectOfTheLibrary, NeedsAllItsBytes) {
  expectToTellApart({"#include <setjmp.h>\nint main(void) { jmp_buf *b = malloc(sizeof @); setjmp(*b); }", "*b", "b"});
  expectToTellApart(
      {"#include <pthread.h>\nint main(void) { pthread_cond_t *c = malloc(sizeof @); pthread_cond_init(c, 0); }", "*c",
       "c"});
}

TEST(LongJump, IsNotFollowedOverAVariableArray) {
  expectNoProofOfTwin({"#include <setjmp.h>\njmp_buf b; int *g;"
                       "int main(void) { int n = 3; if (setjmp(b)) return 0; int v[@]; longjmp(b, 1); }",
                       "3", "n"});
}

TEST(Stream, KnowsItsMisuse) {
  expectToTellApart({R"(FILE *f = fopen("a", "r"); if (f) { @; assert(!ferror(f)); })", "", "fputc('x', f)"});
  expectToTellApart({R"(int close(int); FILE *f = fopen("a", "r"); if (f) { @(fileno(f)); fgetc(f); })", "", "close"});
  expectToTellApart({R"(ungetc('@', stdin); scanf(" "); assert(getchar() != EOF);)", "x", " "});
  expectNoProofOfTwin({R"(FILE *mine; @ = 0; puts("a");)", "mine", "stdout"});
}

TEST(Scanf, KeepsToTheWidth) {
  expectUnrollingToTellApart({R"(int i, a[10]; if (scanf("%@d", &i) == 1 && i >= 0) a[i] = 0;)", "1", "2"});
}

TEST(Exit, RunsTheHandlersOfADestructor) {
  expectToTellApart({R"(void last(void) { assert(@); } __attribute__((destructor)) void end(void) { atexit(last); }
    int main(void) {})",
                     "1", "0"});
}

TEST(Getopt, MovesOperandsOnlyAtTheNextCall) {
  expectToTellApart({R"(extern int optind; int getopt(); char *v[] = {"p", "file", "-a", 0};
    if (getopt(3, v, "a") == 'a') { @; assert(v[optind]); })",
                     R"(getopt(3, v, "a"))", ""});
}

TEST(Munmap, EndsWhateverBlockItIsGiven) {
  expectToTellApart({"int munmap(void *, size_t); char *a = malloc(4096); @; *a = 1;", "", "munmap(a, 4096)"});
}

TEST(Ldexp, OverflowsInItsOwnType) {
  expectUnrollingToTellApart(
      {"float ldexpf(float, int), x = 1; errno = 0; ldexpf(x, @); assert(errno == 0);", "100", "200"});
}

TEST(Stub, ServesTheLibraryAsAnOwnAllocatorDoes) {
  expectToTellApart(
      {.source = R"(char room[2]; void *mine(size_t n) { return @; } int main(void) { return *strdup("a"); })",
       .right = "room",
       .wrong = "0",
       .options = {.stubs = {"malloc=mine"}}});
}

} // namespace
} // namespace unheap::test
