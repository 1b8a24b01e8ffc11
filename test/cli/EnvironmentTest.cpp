// A harness gives the compiled program the files, the input and the environment that its bug needs.
#include "Session.h"

#include <fstream>

namespace unheap::test {
namespace {

struct Case {
  std::string name;
  std::string source;
  std::string symptom;
};

class Environment : public Session, public testing::WithParamInterface<Case> {};

TEST_P(Environment, IsReproducedByTheHarness) {
  std::ofstream("bug.c") << "#include <assert.h>\n#include <fcntl.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
                            "#include <string.h>\n#include <time.h>\n#include <unistd.h>\n"
                         << GetParam().source;
  ASSERT_TRUE(ends(shell("$0 verify bug.c --engine search --harness harness.c"), 10, "UNSAFE"));
  // One links its sanitizer as a shared library, and the other into the program.
  for (const std::string compiler : {"cc", "clang-19"}) {
    const process::CommandResult run = shell(compiler + " -w -fsanitize=address bug.c harness.c && ./a.out");
    EXPECT_FALSE(run.exit.succeeded());
    EXPECT_NE(run.errors.find(GetParam().symptom), std::string::npos) << compiler << ": " << run.errors;
  }
}

INSTANTIATE_TEST_SUITE_P(
    , Environment,
    testing::ValuesIn(std::vector<Case>{
        {"Line",
         R"(int main(void) { char line[8]; if (getchar() == '#' && fgets(line, 8, stdin)) assert(strcmp(line, "ok\n")); })",
         "Assertion"},
        {"TwoFiles",
         R"(int main(void) { FILE *a = fopen("a", "r"), *b = fopen("b", "r"); char x[4]; if (!a || !b) return 0;
           size_t n = fread(x, 1, 4, a); assert(n != 2 || x[1] != 'q' || !feof(a) || fgetc(b) != 'r'); })",
         "Assertion"},
        {"ReadPastABuffer", R"(int main(void) { char x[4]; return read(0, x, 5); })", "stack-buffer-overflow"},
        {"OwnRead",
         R"(ssize_t read(int f, void *b, size_t n) { return 7; } int main(void) { assert(open("a", 0) < 0); })",
         "Assertion"},
        {"Scanf", R"(int main(void) { int n; char w[4]; if (scanf("%d,%s", &n, w) == 2 && n == 77) return *w; })",
         "overflow"},
        {"Getline",
         R"(int main(void) { char *l = 0; size_t n; if (getline(&l, &n, stdin) == 3) assert(l[1] != 'z'); })",
         "Assertion"},
        {"Descriptor",
         R"(int main(void) { char x[4]; int f = open("a", 0); if (f >= 0 && read(f, x, 4) == 3 && x[2] == 9) close(f); close(f); })",
         "after its close"},
        {"ClosedStream", R"(int main(void) { FILE *f = fopen("a", "r"); if (f) fclose(f), fgetc(f); })",
         "after its close"},
        {"Arguments",
         R"(int main(int n, char **w) { char *v = getenv("V"); assert(n != 2 || strcmp(w[1], "-x") || !v || *v != 'y' || time(0) != 5); })",
         "Assertion"},
        {"Klee", R"(void klee_make_symbolic(void *, size_t, const char *);
           int main(void) { int a[2]; klee_make_symbolic(a, sizeof a, "a"); assert(a[1] != 1234567); })",
         "Assertion"},
        {"LibFuzzer",
         R"(int LLVMFuzzerTestOneInput(const char *data, size_t size) { return size > 1 && data[1] == 'F' && data[2]; })",
         "overflow"}}),
    [](const auto &info) { return info.param.name; });

using FuzzerInput = Session;

TEST_F(FuzzerInput, HoldsExactlyTheFailingBytes) {
  std::ofstream("fuzz.c") << R"(int LLVMFuzzerTestOneInput(const unsigned char *data, unsigned long size) {
    return size > 2 && data[0] == 0xff && data[1] == 0 && data[2] == '\n' && data[LAST]; })";
  EXPECT_TRUE(ends(shell("$0 verify fuzz.c --fuzzer-input crash -- -DLAST=2"), 0, "crash is not written"));
  ASSERT_TRUE(ends(shell("$0 verify fuzz.c --fuzzer-input crash -- -DLAST=3"), 10));
  EXPECT_TRUE(ends(shell(R"(printf '\377\0\n' | cmp - crash)"), 0));
}

} // namespace
} // namespace unheap::test
