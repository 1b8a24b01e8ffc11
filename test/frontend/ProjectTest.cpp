// Files, linking, refusals and limits.
#include "Support.h"
#include "common/TemporaryFolder.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::test {
namespace {

std::string repeated(const std::string &text, int count) {
  std::string result;
  while (count-- > 0)
    result += text;
  return result;
}

std::string errorInMain(const std::string &statements) { return errorOf("int main(int n) {\n" + statements + "\n}"); }

void expectPastLimit(const std::string &statements, const std::string &message) {
  std::string error = errorInMain(statements);
  EXPECT_TRUE(error.starts_with("4 test.c:") && error.ends_with(message)) << error;
}

TEST(Linking, StaticNamesStayApartAndOthersAreShared) {
  TemporaryFolder folder;
  std::string first = folder.write("first.c", R"(
    static int count = 1;
    static int own(void) { return count; }
    int shared, tentative;
    __attribute__((weak)) int hook(void) { return 0; }
    int other(void);
    int main(void) { shared = 5; assert(own() == 1 && other() == 2 && shared == 6 && hook() == 1 && tentative == 3); })");
  std::string second = folder.write("second.c", R"(
    static int count = 2;
    static int own(void) { return count; }
    extern int shared;
    int tentative = 3;
    int hook(void) { return 1; }
    int other(void) { int *p = &shared; ++*p; return own(); })");
  EXPECT_EQ(endingOf(frontend::translate({.files = {first, second, first}}, llvm::errs())), "ok");
  EXPECT_EQ(endingOf(frontend::translate({.files = {second, first}}, llvm::errs())), "ok");
  EXPECT_EQ(endingOf(frontend::translate({.files = {first}}, llvm::errs())), "gave up: 'other' has no body");
  EXPECT_EQ(errorOf({.files = {first, folder.write("third.c", "int main(void) {}")}}),
            "3 third.c:1:5: 'main' is already defined at " + first + ":7:9");
}

TEST(Linking, ACompilationDatabaseGivesEachFileItsArguments) {
  TemporaryFolder folder;
  std::filesystem::create_directory(folder.path() / "include");
  std::string header = folder.write("include/size.h", "#define SIZE (BASE + 1)\n");
  std::string file =
      folder.write("a.c", "#include <assert.h>\n#include \"size.h\"\nint main(void) { assert(SIZE != 3); }");
  folder.write("compile_commands.json", R"([{"directory": ")" + folder.path().string() + R"(", "file": "a.c",
    "command": "gcc -I include -DBASE=2 -DNDEBUG -O2 -Werror -fconserve-stack -MD -MF a.d -c a.c -o a.o"}])");
  for (const std::vector<std::string> &files : {std::vector{file}, std::vector<std::string>{}}) {
    ir::Program program = frontend::translate({.files = files, .buildDirectory = folder.path()}, llvm::errs());
    EXPECT_EQ(endingOf(program), "unreach-call at 3");
    EXPECT_EQ(program.files, (std::vector{file, header}));
  }
  EXPECT_FALSE(std::filesystem::exists(folder.path() / "a.d"));
  folder.write("compile_commands.json", "[{");
  EXPECT_TRUE(errorOf({.buildDirectory = folder.path()}).starts_with("2 compile_commands.json: this is not a"));
}

TEST(Linking, LaterOptionsOverrideEarlierOnes) {
  TemporaryFolder folder;
  folder.write("a.c", "int main(void) { int n = LARGEST; return (char)-1 < 0 ? n + 1 : 0; }");
  folder.write("compile_commands.json", R"([{"directory": ")" + folder.path().string() + R"(", "file": "a.c",
    "command": "gcc -fwrapv -funsigned-char -Wp,-DLARGEST=2147483647 -fno-wrapv -fno-unsigned-char -c a.c"}])");
  EXPECT_EQ(endingOf(frontend::translate({.buildDirectory = folder.path()}, llvm::errs())), "no-overflow at 1");
}

TEST(Files, BadOnesGetTheRightKindOfError) {
  TemporaryFolder folder;
  std::string good = folder.write("good.c", "int main(void) {}");
  EXPECT_TRUE(errorOf({.files = {folder.pathOf("absent.c")}}).starts_with("2 absent.c:"));
  EXPECT_TRUE(errorOf({.files = {folder.path()}}).starts_with("2 "));
  EXPECT_EQ(errorOf(""),
            "2 test.c: there is no function 'main' to start from; name one with --entry, or a header with --api");
  EXPECT_EQ(errorOf({.files = {good}, .clangArguments = {"--nonsense"}}), "2 : Clang does not accept these arguments");
  EXPECT_TRUE(errorOf({.files = {good}, .clangArguments = {"-m32"}, .dataModel = ir::DataModel::LP64})
                  .ends_with("or of --data-model"));

  std::string printed;
  llvm::raw_string_ostream diagnostics(printed);
  EXPECT_THROW(frontend::translate({.files = {folder.write("bad.c", "int main(void) { x; }")}}, diagnostics), Error);
  EXPECT_NE(printed.find("bad.c:1:18: error: use of undeclared identifier 'x'"), std::string::npos) << printed;
  EXPECT_EQ(errorOf("int main(void) { x; }"), "3 test.c: the file does not compile");
}

TEST(Files, EditorsDoNotChangeTheResult) {
  std::string text = "#define FAIL \\\r\n  reach_error()\r\n// caf\xe9\r\nint main(void) { FAIL; }\r\n",
              wide = "\xff\xfe";
  for (char c : text)
    wide += {c, '\0'};
  TemporaryFolder folder;
  for (const std::string &file : {folder.write("crlf.c", text), folder.write("bom.c", "\xef\xbb\xbf" + text),
                                  folder.write("wide.c", wide), folder.write("odd name $'.txt", text)})
    EXPECT_EQ(endingOf(frontend::translate({.files = {file}}, llvm::errs())), "unreach-call at 4") << file;
}

TEST(Files, APreprocessedOneFromGccKeepsItsPhysicalLines) {
  TemporaryFolder folder;
  std::string file = folder.write("task.i", R"(# 40 "original.c"
    extern _Float128 strtof128(const char *, char **);
    void free(void *), *grab(int) __attribute__((__malloc__(free, 1)));
    int main(void) { int linux = 0; reach_error(); })");
  EXPECT_EQ(endingOf(frontend::translate({.files = {file}}, llvm::errs())), "unreach-call at 4");
}

TEST(Predicates, ACommentDoesNotHideABody) {
  const std::string start = "/*$ valid(int x), abs(int) $*/ int valid(int x) { return x > 0; } int abs(int);\n";
  EXPECT_EQ(endingOf(start + "int main(void) { assert(valid(1) && abs(1)); }"), "ok");
  EXPECT_EQ(endingOf(start + "int main(void) { assert(valid(-1)); }"), "unreach-call at 2");
  EXPECT_EQ(endingOf(start + "int main(void) { assert(abs(0)); }"), "unreach-call at 2");
}

TEST(ErrorCalls, OnlyTheNamedOnesAreViolations) {
  TemporaryFolder folder;
  auto endingUnder = [&](const std::string &errorCall, const std::string &source) {
    return endingOf(
        frontend::translate({.files = {folder.write("a.c", source)}, .errorCalls = {errorCall}}, llvm::errs()));
  };
  for (const std::string header : {"\n", "#include <assert.h>\n"}) {
    const std::string failing = header + "int main(void) { assert(0);\nreach_error(); }";
    EXPECT_EQ(endingUnder("reach_error", failing), "ok");
    EXPECT_EQ(endingUnder("assert", failing), "unreach-call at 2");
    EXPECT_EQ(endingUnder("reach_error", header + "int main(void) { assert(1);\nreach_error(); }"),
              "unreach-call at 3");
  }
  const std::string both = "int main(void) { if (1) { __VERIFIER_error();\nreach_error(); } }";
  EXPECT_EQ(endingUnder("reach_error", both), "ok");
  EXPECT_EQ(endingUnder("__VERIFIER_error", both), "unreach-call at 1");
  EXPECT_EQ(endingUnder("reach_error", "void __VERIFIER_error(void) {}" + both), "unreach-call at 2");
  EXPECT_EQ(endingUnder("reach_error", "void __VERIFIER_error(void) { reach_error(); }" + both), "unreach-call at 1");
}

TEST(Refusals, NameTheConstructAndItsPlace) {
  EXPECT_EQ(errorInMain("/*$ P(int) $*/ if (P(n)) n++;"),
            "4 test.c:2:20: the predicate 'P' can only be asserted or assumed");
  EXPECT_TRUE(
      errorInMain("  pthread_create(0, 0, 0, 0);").starts_with("4 test.c:2:3: 'pthread_create' is not supported"));
}

TEST(Limits, LargeProgramsWithinThemAreAccepted) {
  EXPECT_EQ(errorInMain("return " + repeated("(", 990) + "n" + repeated(")", 990) + ";"), "accepted");
  EXPECT_EQ(errorInMain(repeated("if (n == 1) n = 2; else ", 990) + ";"), "accepted");
  EXPECT_EQ(errorInMain("return n" + repeated(" ^ n", 5000) + ";"), "accepted");
  EXPECT_EQ(errorInMain("static char table[] = {" + repeated("1,", 30000) + "}; return table[n];"), "accepted");
}

TEST(Limits, ProgramsPastThemAreRefused) {
  expectPastLimit("return " + repeated("(", 20000) + "n" + repeated(")", 20000) + ";", "nested more than 1000 deep");
  expectPastLimit(repeated("{", 20000) + repeated("}", 20000), "nested more than 1000 deep");
  expectPastLimit(repeated("if (n == 1) n = 2; else ", 1001) + ";", "nested more than 1000 deep");
  expectPastLimit("return n" + repeated(" ^ n", 12000) + ";", "nested more than 10000 deep");
  expectPastLimit("return n" + repeated(" ^ n", 100000) + ";", "more than 50000 tokens");
  expectPastLimit("return " + repeated("!", 40000) + "n;", "nested too deeply");
  expectPastLimit("static int a[999999999] = {[0 ... 99999999] = 1};", "an index above 1000000");
  std::string doubling = "#define M0\n#define SAME(a) a\n";
  for (int level = 1; level < 50; ++level)
    doubling += "#define M" + std::to_string(level) + repeated(" M" + std::to_string(level - 1), 2) + "\n";
  expectPastLimit(doubling + "SAME(M49)", "more than 10000000 tokens");

  TemporaryFolder folder;
  std::string huge = folder.write("huge.c", "");
  std::filesystem::resize_file(huge, 65U << 20U);
  EXPECT_EQ(errorOf({.files = {huge}}), "4 huge.c: the file is larger than 64 MiB");
}

} // namespace
} // namespace unheap::test
