// The output keeps to what each verifier gets right, as docs/targets.md lists it, and reads well.
#include "Fixture.h"
#include "common/TemporaryFolder.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Regex.h>

namespace unheap::emit {
namespace {

using encode::Encoding;

bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// The first line that matches the pattern outside its comment; empty if there is none.
std::string findInCode(llvm::StringRef text, const char *pattern) {
  llvm::Regex regex(pattern);
  EXPECT_TRUE(regex.isValid()) << pattern;
  for (llvm::StringRef line : llvm::split(text, '\n'))
    if (regex.match(line.split("//").first))
      return line.str();
  return {};
}

/// The first of the space-separated words that is a word of the code; empty if there is none.
std::string findWord(llvm::StringRef text, llvm::StringRef words) {
  std::string alternatives = llvm::join(llvm::split(words, ' '), "|");
  return findInCode(text, ("[[:<:]](" + alternatives + ")[[:>:]]").c_str());
}

std::vector<std::string> samplesFor(Target target) {
  std::vector<std::string> samples{emitted(arithmeticProgram, target).text};
  for (const encode::EncodingOptions &options :
       {encode::EncodingOptions{.encoding = Encoding::R, .scopeVariables = true},
        {.encoding = Encoding::RW, .regions = true, .inputs = encode::InputMode::Seed},
        {.encoding = Encoding::RWf, .cacheEntries = 2, .tag = true},
        {.encoding = Encoding::RWm, .dropInputs = true, .dropCounter = true},
        {.encoding = Encoding::Space},
        {.encoding = Encoding::Trace}})
    samples.push_back(emitted(awkwardProgram, target, options).text);
  return samples;
}

void expectCommonSubset(const std::string &text) {
  // Bit operations, characters, side effects inside expressions, pointers and casts.
  for (const char *pattern :
       {"[^&]&[^&]", "[^|]\\|[^|]", "[~^']", "<<|>>", "\\+\\+|--|[-+*/%]=", "->", "\\((int|long long)\\) ?[a-z(]"})
    EXPECT_EQ(findInCode(text, pattern), "") << pattern;
  EXPECT_EQ(findWord(text, "unsigned char short double float typedef enum union switch for sizeof static malloc free "
                           "abort reach_error NULL true false"),
            "");
  EXPECT_TRUE(llvm::all_of(text, [](char character) { return character == '\n' || llvm::isPrint(character); }));
}

/// Clang rejects a name that is not declared, declared twice, or hidden.
void expectStrictC(const std::vector<std::string> &texts, const std::string &options) {
  test::TemporaryFolder folder;
  std::string command = "clang-19 -fsyntax-only -Werror -Wshadow " + options;
  for (auto [index, text] : llvm::enumerate(texts))
    command += ' ' + folder.write("out" + std::to_string(index) + ".c", text);
  EXPECT_EQ(std::system(command.c_str()), 0);
}

TEST(TriCera, StaysInItsSubset) {
  std::vector<std::string> samples = samplesFor(Target::TriCera);
  for (const std::string &text : samples) {
    expectCommonSubset(text);
    EXPECT_EQ(findWord(text, "long thread chan clock duration atomic within _.* [0-9]+[uUlL]+"), "");
    // Directives, annotations, globals, predicates without arguments, and predicates inside conditions.
    for (const char *pattern : {"#", "/\\*[^$]", "^int [a-z_]+[ ;]", "[A-Z][A-Za-z_0-9]*\\(\\)",
                                "(if|while|!|&&|\\|\\|) ?\\(?[RWI][0-9_a-z]*\\("})
      EXPECT_EQ(findInCode(text, pattern), "") << pattern;
  }
  expectStrictC(samples, "-Wno-integer-overflow");
}

TEST(SeaHorn, StaysInItsSubset) {
  std::vector<std::string> samples = samplesFor(Target::SeaHorn);
  for (const std::string &text : samples) {
    std::size_t start = text.find("program(void) {");
    std::string body = text.substr(start, text.find("__attribute__((optnone, noinline)) int main") - start);
    expectCommonSubset(body);
    EXPECT_EQ(findWord(body, "int struct assert seed __VERIFIER_[a-z]+"), "");
    // LLVM sees no arithmetic, no comparison, and no number but as an argument.
    for (const char *pattern : {"[+*/%<>]|- |[=!]=", "[=?:] -?[0-9]"})
      EXPECT_EQ(findInCode(body, pattern), "") << pattern;
    for (const char *pattern : {"CHECK\\([RWI][0-9_a-z]*\\(", "ASSERT_PRED\\(.*(nondet|\\) (&&|\\|\\|))"})
      EXPECT_EQ(findInCode(body, pattern), "") << pattern;
    EXPECT_EQ(findInCode(text, "^PRED .*(struct|\\*|\\[)"), "");
  }
  expectStrictC(samples, "-Wuninitialized");
}

TEST(Pitfall6, EachTargetDrawsTheProphecyFromACall) {
  EXPECT_TRUE(has(emitted(awkwardProgram, Target::TriCera).text, "  last_addr_2 = nondet_int();\n"));
  EXPECT_TRUE(has(emitted(awkwardProgram, Target::SeaHorn).text, "  last_addr_2 = nondet_llong();\n"));
}

TEST(Pitfall6, TriCeraFillsEachInputArrayFromAnUninitialisedLocal) {
  std::string text = emitted(awkwardProgram, Target::TriCera).text;
  unsigned arrays = 0;
  for (llvm::StringRef line : llvm::split(text, '\n')) {
    if (line.consume_front("struct Stream ") && line.consume_back(";") && !line.contains('{')) {
      std::string name = line.str();
      EXPECT_TRUE(has(text, "  struct Stream any_" + name + ";\n  " + name + " = any_" + name + ";\n")) << name;
      ++arrays;
    }
  }
  EXPECT_GE(arrays, 2U);
}

TEST(Pitfall7, CountersAreSignedAndNeverWrap) {
  constexpr std::string_view source = "int main(void) { int *p = 0; while (nondet()) p = calloc(1, 4); assert(!*p); }";
  for (auto [target, type] :
       {std::pair{Target::TriCera, "^  int .* cnt = 0"}, {Target::SeaHorn, "^  long long .* cnt = num"}}) {
    std::string text = emitted(source, target).text;
    EXPECT_NE(findInCode(text, type), "") << text;
    EXPECT_TRUE(has(text, target == Target::TriCera ? " cnt = cnt + 1;\n" : " cnt = add(cnt, 1);\n"));
    EXPECT_EQ(findInCode(text, "^  .*(%|rem\\()"), "");
  }
}

TEST(Pitfall8, AnArbitraryValueGetsTheRangeOfItsType) {
  constexpr std::string_view source = "unsigned char __VERIFIER_nondet_uchar(void);"
                                      "int main(void) { unsigned char c = __VERIFIER_nondet_uchar(); assert(c != 9); }";
  EXPECT_TRUE(has(emitted(source, Target::TriCera).text, "c = nondet_int();\n  assume(c >= 0 && c <= 255);"));
  EXPECT_TRUE(has(emitted(source, Target::SeaHorn).text, "ASSUME(le(0, c));\n  ASSUME(le(c, 255));"));
}

TEST(SeaHorn, WarnsThatItHasNoInputArrays) {
  EXPECT_EQ(emitted(awkwardProgram, Target::TriCera).warnings, std::vector<std::string>{});
  for (encode::InputMode inputs : {encode::InputMode::Arrays, encode::InputMode::Seed}) {
    std::vector<std::string> warnings = emitted(awkwardProgram, Target::SeaHorn, {.inputs = inputs}).warnings;
    ASSERT_FALSE(warnings.empty());
    EXPECT_TRUE(has(warnings.back(), "input arrays") && has(warnings.back(), "spurious")) << warnings.back();
  }
}

TEST(SeaHorn, ComputesAConstantOf64Bits) {
  constexpr std::string_view source = "unsigned long __VERIFIER_nondet_ulong(void);\n"
                                      "int main(void) {\n assert(__VERIFIER_nondet_ulong() != -2UL); }";
  EXPECT_TRUE(has(emitted(source, Target::TriCera).text, "18446744073709551614"));
  EXPECT_TRUE(has(emitted(source, Target::SeaHorn).text, "add(mul(large, 4294967296), 4294967294)"));
}

TEST(SeaHorn, FailsWhereAValueWouldWrapAt64Bits) {
  Output output =
      emitted("int main(void) { unsigned long n = nondet(); assert(n / 2 < 4294967296); }", Target::SeaHorn);
  EXPECT_TRUE(has(output.text, "CHECK(0); // test.c:1: not modelled: wrap-around")) << output.text;
  EXPECT_EQ(output.warnings.size(), 1U);
}

TEST(Targets, WhatIsNotModelledFailsWithAWarning) {
  for (Target target : {Target::TriCera, Target::SeaHorn, Target::Chc, Target::Normalized}) {
    Output output = emitted("void launch(void);\nint main(void) { if (nondet()) launch(); }", target);
    ASSERT_EQ(output.warnings.size(), 1U);
    EXPECT_TRUE(has(output.warnings.front(), "launch") && has(output.warnings.front(), "test.c:2:"));
    EXPECT_TRUE(target == Target::Chc || has(output.text, "(0); // test.c:2: not modelled")) << output.text;
  }
}

TEST(Chc, WarnsOfAProductOfVariables) {
  auto warningsFor = [](const std::string &value) {
    return emitted("int main(int x) { int y = nondet();\n if (y > 0) assert(" + value + " != 6); }", Target::Chc)
        .warnings;
  };
  for (const char *linear : {"x * 3 + y", "x / 3", "x % 7"})
    EXPECT_EQ(warningsFor(linear), std::vector<std::string>{}) << linear;
  for (const char *nonlinear : {"x * y", "x / y", "x % y"}) {
    std::vector<std::string> warnings = warningsFor(nonlinear);
    ASSERT_EQ(warnings.size(), 1U) << nonlinear;
    EXPECT_TRUE(has(warnings.front(), "test.c:2:") && has(warnings.front(), "linear")) << warnings.front();
  }
}

TEST(Targets, NeedNoPredicateForABoundedHeapUnlessAnEncodingIsChosen) {
  ir::Program program = test::programOf(R"(
    struct node { int data; struct node *next; };
    int main(void) {
      struct node *list = 0;
      for (int i = 0; i < 3; i++) { struct node *n = malloc(sizeof *n); n->data = nondet(); n->next = list; list = n; }
      assert(list->next->data != list->data);
    })");
  for (Target target : {Target::TriCera, Target::SeaHorn, Target::Chc}) {
    Output reduced = rewrite(program, ir::defaultProperties, std::nullopt, target);
    EXPECT_EQ(findWord(reduced.text, "R W"), "");
    EXPECT_EQ(reduced.warnings, std::vector<std::string>{});
    EXPECT_NE(findWord(rewrite(program, ir::defaultProperties, encode::EncodingOptions{}, target).text, "W"), "");
  }
}

TEST(Targets, KeepTheUsersNamesLoopsAndLines) {
  std::string text = emitted("int main(int length) { int sum = 0;\n"
                             "  for (int i = 0; i < length; i++) sum += 2;\n"
                             "  do { sum--; } while (sum > 5);\n"
                             "  assert(sum != 3); }",
                             Target::TriCera)
                         .text;
  EXPECT_TRUE(has(text, "  while (i < length) {\n    sum = sum + 2;\n    i = i + 1;\n  }\n"
                        "  do {\n    sum = sum - 1;\n  } while (sum > 5);\n"
                        "  assert(sum != 3); // test.c:4\n"))
      << text;
}

TEST(Targets, GiveTheSameBytesEachTime) {
  ir::Program first = test::programOf(awkwardProgram), second = test::programOf(awkwardProgram);
  second.files = first.files;
  encode::EncodingOptions options{.cacheEntries = 2, .tag = true, .scopeVariables = true};
  for (Target target : {Target::TriCera, Target::SeaHorn, Target::Chc, Target::Normalized})
    EXPECT_EQ(rewrite(first, ir::defaultProperties, options, target).text,
              rewrite(second, ir::defaultProperties, options, target).text);
}

TEST(Targets, KeepTheUsersTextInert) {
  ir::Program program = test::programOf("int main(void) { assert(nondet()); }");
  for (std::string &file : program.files)
    file = "@a\nassume(0);*\\\r$ INPUT: x ??\xff.c\\";
  program.assumptions = {{"/*@ x */ /*$ P(int) $*/ //@ y ?\?/"}};
  for (Target target : {Target::TriCera, Target::SeaHorn, Target::Normalized}) {
    std::string text = rewrite(program, ir::defaultProperties, std::nullopt, target).text;
    EXPECT_TRUE(has(text, "assume(0);"));
    EXPECT_EQ(findInCode(text, "assume\\(0\\)"), "");
    for (std::string_view part : {"@", "$", "\\", "\r", "\xff", "INPUT:", "/*", "*/", "?\?"})
      EXPECT_FALSE(has(text, part)) << part;
  }
}

TEST(Targets, PassUserPredicatesThrough) {
  constexpr std::string_view source =
      "/*$ Even(int x) $*/ int Even(int x);"
      "int main(void) { assert(Even(0)); int x = nondet(); assume(Even(x)); assert(x == 0); }";
  std::string triCera = emitted(source, Target::TriCera).text, seaHorn = emitted(source, Target::SeaHorn).text;
  EXPECT_TRUE(has(triCera, "/*$ Even(int x) $*/") && has(triCera, "assert(Even(0));") &&
              has(triCera, "assume(Even(x));"));
  EXPECT_TRUE(has(seaHorn, "PRED Even(long long x)") && has(seaHorn, "ASSERT_PRED(Even(0));"));
}

} // namespace
} // namespace unheap::emit
