// The models of the C library allow all that the standards do, and report what they forbid.
#include "Twins.h"

#include <gmock/gmock.h>

namespace unheap::test {
namespace {

TEST(OpenResult, OfAComparisonHasOnlyItsSign) {
  for (std::string call : {R"(strcmp("a", "b"))", R"(strncmp("a", "b", 1))", R"(memcmp("a", "b", 1))",
                           R"(strcasecmp("a", "B"))", R"((&strcmp)("a", "b"))"})
    expectToTellApart({"int order = " + call + "; assert(order @);", "< 0", "== -1"});
  expectToTellApart({R"(assert(strcmp("b", "a") @ 0);)", ">", "<"});
}

TEST(OpenResult, OfAClassHasOnlyItsTruth) {
  expectToTellApart({"assert(isupper('Q') @);", "!= 0", "== 1"});
  expectToTellApart({"int (*test)(int) = isspace; char c = test(@); assert(c == 0);", "'x'", "' '"});
}

TEST(OpenResult, OfOutputMayBeAFailure) {
  for (std::string call : {"putchar('a')", "fputc('a', stdout)", R"(puts("a"))", R"(fputs("a", stderr))",
                           "fflush(stdout)", R"(printf("%d", 1))", R"((int)fwrite("a", 1, 1, stdout) - 1)"})
    expectNoProofOfTwin({"int result = " + call + "; assert(result @);", "<= INT32_MAX", ">= 0"});
  expectNoProofOfTwin({R"(char text[4]; assert(@"ab") == 2);)", "sprintf(text, ", "printf("});
}

TEST(OpenResult, OfBsearchIsAnyEqualItem) {
  expectToTellApart({R"(
    int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
    int main(void) { int key = 5, items[] = {1, 5, @}; assert(bsearch(&key, items, 3, 4, order) == items + 1); })",
                     "6", "5"});
}

TEST(OpenResult, OfReallocForNoBytesMayBeABlock) {
  expectToTellApart({"void *p = realloc(malloc(4), 0); @;", "free(p)", "assert(!p)"});
}

TEST(Allocation, FailsWhenItMust) {
  expectToTellApart({"size_t n = 1UL << 32; assert(calloc(n, @));", "1", "n"});
  expectToTellApart({"assert(!calloc(SIZE_MAX, @));", "SIZE_MAX", "1"});
  expectToTellApart({"assert(!reallocarray(0, SIZE_MAX, @));", "SIZE_MAX", "1"});
  expectToTellApart({"assert(aligned_alloc(@, 48));", "16", "24"});
}

TEST(Errno, IsSetByAFailureAndMayBeByASuccess) {
  for (std::string call : {"malloc(1)", "calloc(1, 1)", "realloc(0, 1)", R"(strdup(""))"})
    expectToTellApart({"errno = 0; if (!" + call + ") assert(errno == @);",
                       "ENOMEM",
                       "0",
                       ir::defaultProperties,
                       {.mallocMayFail = true}});
  expectNoProofOfTwin({"errno = 0; if (putchar('a') == EOF) assert(errno @ 0);", ">", "=="});
  for (const char *call : {"malloc(1)", "getchar()", R"(puts(""))", R"(printf("a"))"})
    expectToTellApart({"errno = 0; @; assert(errno == 0);", R"(strlen(""))", call});
}

TEST(Forbidden, Overlap) {
  expectToTellApart({R"(char b[16] = "ab", c[] = "ab"; snprintf(b, sizeof b, "/tmp/%s", @);)", "c", "b"});
  expectToTellApart({R"(char b[8] = "ab"; strncat(b, b, @);)", "2", "3"});
  expectToTellApart({"char b[8] = {}; memcpy(b + @, b, 4);", "4", "3"});
  expectToTellApart({"char b[8] = {}; memcpy(b, b + @, 4);", "4", "3"});
  expectToTellApart({"char b[8] = {}; @(b, b + 1, 4);", "memmove", "memcpy"});
  expectToTellApart({R"(char b[8] = "...ab"; strcpy(b + @, b + 3);)", "0", "1"});
  expectToTellApart({R"(char b[8] = "....a"; strncpy(b, b + 4, @);)", "4", "5"});
  expectToTellApart({R"(char b[8] = "ab"; sprintf(b + @, "%s", b);)", "3", "1"});
}

TEST(Forbidden, ANullStream) {
  for (std::string call : {R"(fprintf(file, "a"))", R"(fputs("a", file))", "fputc(1, file)", "putc(1, file)",
                           R"(fwrite("a", 1, 1, file))", "fgetc(file)"})
    expectToTellApart({"FILE *file = @; " + call + ";", "stderr", "NULL"});
  expectNoProofOfTwin({"int x; fflush(@);", "NULL", "(FILE *)&x"});
}

TEST(Forbidden, AnArgumentOutOfRange) {
  expectToTellApart({"char c = nondet(); return isalnum(@);", "(unsigned char)c", "c"});
  expectToTellApart({"return toupper(@);", "EOF", "256"});
  expectToTellApart({"return abs(@);", "-INT32_MAX", "INT32_MIN", {ir::Property::NoOverflow}});
  expectNoProofOfTwin({R"(return atoi("@");)", "2147483647", "2147483648"});
}

TEST(Input, FillsTheRoomThatItIsGiven) {
  expectToTellApart({"char line[3]; if (fgets(line, @, stdin)) strlen(line);", "3", "4"});
  expectToTellApart({"char bytes[3]; fread(bytes, 1, @, stdin);", "3", "4"});
  expectToTellApart({"assert(getc(stdin) < @);", "256", "255"});
}

TEST(PureExternal, IsWarnedOfWhenItCouldReachTheProgramsData) {
  auto warningsFor = [](const std::string &arguments) {
    Twins twins{.source = "void outside(); struct ref { int *p; } r; struct two { int a, b; } t; int x;"
                          "int main(void) { outside(@); }",
                .options = {.assumePureExternals = true}};
    std::string texts;
    for (const ir::Warning &warning : twins.with(arguments).warnings)
      texts += warning.text;
    return texts;
  };
  EXPECT_EQ(warningsFor(R"(x, t, NULL, "text")"), "");
  for (const char *argument : {"&x", "r", "(uintptr_t)&x"})
    EXPECT_THAT(warningsFor(argument), testing::HasSubstr("'outside' has no body and is given a pointer"));
  EXPECT_THAT(warningsFor("main"), testing::HasSubstr("a callback"));
}

} // namespace
} // namespace unheap::test
