#include "Session.h"

namespace unheap::test {
namespace {

class Installed : public Session {
protected:
  void SetUp() override {
    ASSERT_TRUE(ends(process::run({{UNHEAP_CMAKE, "--install", binaryDirectory(), "--prefix", "first place"}}), 0));
    std::filesystem::rename("first place", "the prefix");
  }
};

TEST_F(Installed, TheProgramFindsItsHeaderAndClangs) {
  // The macro breaks a declaration, so that Clang says where the header is.
  EXPECT_TRUE(ends(shell("'the prefix/bin/unheap' verify bug.c -- -Dreach_error=1"), 3,
                   "the prefix/share/unheap/include/unheap.h"));
  EXPECT_TRUE(ends(shell("'the prefix/bin/unheap' verify safe.c"), 0, "SAFE"));
  EXPECT_TRUE(ends(shell("cc -std=c99 -pedantic -Wall -Werror -fsyntax-only -I'the prefix/include' safe.c"), 0));
}

TEST_F(Installed, TheManualListsEachCommandsOptions) {
  const std::string manual = folder_.read("the prefix/share/man/man1/unheap.1");
  for (const char *part :
       {".SS unheap verify\n", ".SS unheap encode\n", ".B \\-\\-heap\\-graph OUT\n", ".SH EXIT STATUS\n"})
    EXPECT_NE(manual.find(part), std::string::npos) << part;
}

TEST_F(Installed, CompletionOffersCommandsOptionsAndValues) {
  const auto completions = [](const std::string &words) {
    return shell(". 'the prefix/share/bash-completion/completions/unheap'; COMP_WORDS=(\"$0\" " + words +
                 R"(); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                    _unheap "$0" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo -n "${COMPREPLY[*]}")")
        .output;
  };
  EXPECT_EQ(completions("ve"), "verify");
  EXPECT_EQ(completions("verify a.c --h"), "--help --harness --heap-graph");
  EXPECT_EQ(completions("encode --target se"), "seahorn");
  EXPECT_EQ(completions("verify --engine = l"), "learn");
  EXPECT_EQ(completions("verify a.c -- --h"), "");
}

TEST_F(Installed, TheCMakePackageAddsVerificationsAsTests) {
  folder_.write("list.c", listProgram);
  folder_.write("box.h", "struct box *box_new(void);\nvoid box_free(struct box *box);\n");
  folder_.write("box.c", R"(#include <stdlib.h>
    struct box { int size; };
    struct box *box_new(void) { return malloc(sizeof(struct box)); }
    void box_free(struct box *box) {
    #ifndef BUG
      free(box);
    #endif
    }
  )");
  folder_.write("CMakeLists.txt", R"(
    cmake_minimum_required(VERSION 3.25)
    project(user NONE)
    find_package(unheap 0.1 REQUIRED)
    enable_testing()
    add_library(settings INTERFACE)
    set_target_properties(settings PROPERTIES COMPILE_DEFINITIONS "LONGEST=3;BAD=1;NDEBUG")
    unheap_add_test(NAME pass.safe SOURCES list.c DEFINITIONS LONGEST=3 BAD=9 TIMEOUT 100 OPTIONS --proof p)
    unheap_add_test(NAME pass.checked SOURCES safe.c PROOF p)
    unheap_add_test(NAME pass.found SOURCES list.c TARGET settings EXPECT unsafe)
    unheap_add_test(NAME pass.api SOURCES box.c API box.h PROPERTIES all REQUIRE_REACHED START_FROM p)
    unheap_add_test(NAME pass.bounded SOURCES bug.c BOUND 1)
    unheap_add_test(NAME fail.bounded SOURCES bug.c BOUND 2)
    unheap_add_test(NAME fail.api SOURCES box.c API box.h PROPERTIES all DEFINITIONS BUG)
    unheap_add_test(NAME fail.leak SOURCES safe.c PROPERTIES unreach-call valid-memcleanup)
    unheap_add_test(NAME fail.rejected SOURCES bug.c PROOF p)
    unheap_add_test(NAME fail.missed SOURCES safe.c EXPECT unsafe)
  )");
  ASSERT_TRUE(ends(process::run({{UNHEAP_CMAKE, "-G", "Ninja", "-B", "build",
                                  "-DCMAKE_PREFIX_PATH=" + folder_.pathOf("the prefix")}}),
                   0));
  const auto ctest = [](const std::string &names) {
    return process::run({{UNHEAP_CTEST, "--test-dir", "build", "-j1", "--output-on-failure", "-R", names}});
  };
  EXPECT_TRUE(ends(ctest("pass"), 0, "0 tests failed out of 5"));
  EXPECT_TRUE(ends(ctest("fail"), 8, "5 tests failed out of 5"));
}

} // namespace
} // namespace unheap::test
