// The program that is verified with -p must be the one that is built.
#include "Support.h"
#include "common/TemporaryFolder.h"
#include "unheap/support/Error.h"

#include <gmock/gmock.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

namespace unheap::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

constexpr const char *failure = "unreach-call at 3";

class Databases : public testing::Test {
protected:
  struct Line {
    std::string file, command, directory = "/project/build";
  };

  Databases() {
    options.buildDirectory = folder.pathOf("project/build");
    options.files = {assertThat("!BUG")};
  }

  std::string put(const std::string &name, const std::string &text) const {
    fs::create_directories((folder.path() / name).parent_path());
    return folder.write(name, text);
  }

  /// Makes project/src/a.c assert this in its third line.
  std::string assertThat(const std::string &condition, const std::string &prelude = "") const {
    return put("project/src/a.c",
               "#include <assert.h>\n" + prelude + "\nint main(void) { assert(" + condition + "); }");
  }

  /// A directory that starts with a slash, and the mark ROOT in a command, lie in the test's folder.
  void list(const std::vector<Line> &lines) const {
    llvm::json::Array entries;
    for (auto [file, command, directory] : lines) {
      if (const std::size_t mark = command.find("ROOT"); mark != std::string::npos)
        command.replace(mark, 4, folder.path());
      entries.push_back(llvm::json::Object{
          {"file", file},
          {"command", command + " -c " + file},
          {"directory", directory.starts_with('/') ? folder.path().string() + directory : directory}});
    }
    put("project/build/compile_commands.json", llvm::formatv("{0}", llvm::json::Value(std::move(entries))));
  }

  /// How the run ends, or the error.
  std::string ending() {
    warnings.clear();
    try {
      const ir::Program program = frontend::translate(options, llvm::nulls());
      for (const ir::Warning &warning : program.warnings)
        warnings.push_back(std::to_string(warning.location.line) + ": " + warning.text);
      return endingOf(program);
    } catch (const Error &error) {
      return std::to_string(static_cast<int>(error.kind())) + ": " + error.what();
    }
  }

  std::string endingWith(const std::string &command) {
    list({{"../src/a.c", command}});
    return ending();
  }

  /// The condition holds on x86-64 with no flags, and fails under the command.
  void expectToBreak(const std::string &command, const std::string &condition, const std::string &prelude = "") {
    assertThat(condition, prelude);
    EXPECT_EQ(endingWith("x86_64-linux-gnu-gcc"), "ok") << condition;
    EXPECT_EQ(endingWith(command), failure) << command;
  }

  TemporaryFolder folder;
  frontend::FrontendOptions options;
  std::vector<std::string> warnings;
};

TEST_F(Databases, EverySpellingOfAMacroCounts) {
  put("project/build/bug.h", "#define BUG 1\n");
  put("project/build/outer.rsp", "@inner.rsp");
  put("project/build/inner.rsp", "'-DBUG=1'");
  for (const char *flags :
       {"-D BUG=1", "--define-macro BUG=1", "--define-macro=BUG=1", "-Wp,-MD,x.d,-DBUG=1", "-Wp,-D,BUG=1",
        "-Xpreprocessor -DBUG=1", "-Xclang -include -Xclang bug.h", "--include=bug.h", "-imacros bug.h", "@outer.rsp",
        "-Xclang -include-pch -Xclang bug.pch -Xclang -include -Xclang bug.h"}) {
    put("project/src/a.c",
        "#include <assert.h>\n#ifdef BUG\nint main(void) { assert(0); }\n#else\nint main(void) {}\n#endif");
    EXPECT_EQ(endingWith(std::string("ccache gcc ") + flags), failure) << flags;
  }
  EXPECT_EQ(endingWith("gcc -DBUG --undefine-macro BUG"), "ok");
  EXPECT_FALSE(fs::exists(folder.path() / "project/build/x.d") || fs::exists("x.d"));
}

TEST_F(Databases, FlagsDefineTheirOwnMacros) {
  auto expectToDefine = [&](const std::string &command, const std::string &macro) {
    put("project/src/a.c",
        "#include <assert.h>\n#ifdef " + macro + "\nint main(void) { assert(0); }\n#else\nint main(void) {}\n#endif");
    EXPECT_EQ(endingWith("x86_64-linux-gnu-gcc"), "ok") << macro;
    EXPECT_EQ(endingWith("x86_64-linux-gnu-gcc " + command), failure) << command;
  };
  expectToDefine("-O2", "__OPTIMIZE__");
  put("project/src/a.c", "\n#ifdef __linux__\nint main(void) { reach_error(); }\n#else\nint main(void) {}\n#endif");
  EXPECT_EQ(endingWith("gcc -undef"), "ok");
  expectToDefine("-Os", "__OPTIMIZE_SIZE__");
  expectToDefine("-mavx2", "__AVX2__");
  expectToDefine("-march=haswell", "__BMI__");
  expectToDefine("-fsanitize=address", "__SANITIZE_ADDRESS__");
  EXPECT_EQ(endingWith("gcc -fsanitize=address -fno-sanitize=all"), "ok");
}

TEST_F(Databases, OptimisationLeavesTheLibrarysCallsAlone) {
  put("project/src/a.c", "#include <assert.h>\n#include <stdlib.h>\n#include <string.h>\n"
                         "int main(void) { char s[3]; strcpy(s, TEXT); assert(atoi(s) == 12); }");
  EXPECT_EQ(endingWith(R"(gcc -O2 -D_FORTIFY_SOURCE=2 -DTEXT=\"12\")"), "ok");
  EXPECT_EQ(endingWith(R"(gcc -O2 -D_FORTIFY_SOURCE=2 -DTEXT=\"123\")"), "valid-deref at 4");
}

TEST_F(Databases, DialectsAndLayoutsCount) {
  expectToBreak("gcc --std=c99", "__STDC_VERSION__ > 199901");
  expectToBreak("c99", "__STDC_VERSION__ > 199901");
  expectToBreak("gcc -fpack-struct=2", "sizeof(struct { char c; int n; }) == 8");
  expectToBreak("gcc -fshort-enums", "sizeof(enum { A }) == 4");
  expectToBreak("gcc -Wwrite-strings", "_Generic(\"\", char *: 1, default: 0)");
}

TEST_F(Databases, AnotherTargetsSizesAndSignsCount) {
  for (const char *command :
       {"clang --target=aarch64-linux-gnu", "clang -target riscv64-linux-gnu", "gcc -funsigned-char",
        "/opt/bin/arm-linux-gnueabihf-gcc-12 -mthumb", "arm-none-eabi-gcc -mcpu=cortex-m4 --specs=nano.specs"})
    expectToBreak(command, "(char)200 < 0");
  for (const char *command :
       {"x86_64-linux-gnu-gcc -m32", "i686-linux-gnu-gcc", "riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32"}) {
    expectToBreak(command, "sizeof(long) == 8");
    EXPECT_EQ(frontend::translate(options, llvm::errs()).dataModel, ir::DataModel::ILP32);
  }
  expectToBreak("arm-none-eabi-gcc", "sizeof(enum { A }) == 4");
  expectToBreak("aarch64-linux-gnu-gcc", "sizeof(uintptr_t) != 8 || SIZE_MAX >> 63 != 1 || (char)-1 < 0",
                "#include <stdint.h>");
}

TEST_F(Databases, VariadicCallsWorkOnEveryTarget) {
  put("project/src/a.c", "#include <assert.h>\n#include <stdarg.h>\n"
                         "void f(int n, ...) { va_list l; va_start(l, n); assert(va_arg(l, long) == N); va_end(l); }\n"
                         "int main(void) { f(1, 5L); }");
  for (const std::string compiler : {"aarch64-linux-gnu-gcc", "arm-linux-gnueabi-gcc", "riscv64-linux-gnu-gcc"}) {
    EXPECT_EQ(endingWith(compiler + " -DN=5"), "ok") << compiler;
    EXPECT_EQ(endingWith(compiler + " -DN=6"), failure) << compiler;
  }
}

TEST_F(Databases, WhatCannotBeHonouredIsAnError) {
  assertThat("1");
  for (const char *command :
       {"gcc -funsigned-bitfields", "gcc -fsso-struct=big-endian", "gcc -fplan9-extensions",
        "gcc -fsingle-precision-constant", "gcc -ftrivial-auto-var-init=zero", "gcc -specs=mine",
        "clang -fwritable-strings", "clang -Xclang -load -Xclang x.so", "gcc -Wl,--wrap=malloc",
        "gcc -finstrument-functions", "clang --config=./a.cfg", "g++", "gcc -x c++", "clang --driver-mode=g++",
        "cl.exe", "xc32-gcc", "avr-gcc", "x86_64-w64-mingw32-gcc", "mips-linux-gnu-gcc"})
    EXPECT_THAT(endingWith(command), StartsWith("4: ")) << command;
  EXPECT_THAT(endingWith("gcc @missing.rsp"), HasSubstr("missing.rsp"));
  EXPECT_THAT(endingWith("gcc -march=nonsense"), testing::Not("ok"));
  options.dataModel = ir::DataModel::LP64;
  EXPECT_THAT(endingWith("gcc -m32"), HasSubstr("contradicts the data model"));
  list({});
  EXPECT_THAT(ending(), HasSubstr("lists neither this file nor any other"));
}

TEST_F(Databases, OneThatIsCutShortIsAnError) {
  list({{"../src/b.c", "gcc -DBUG=0"}, {"../src/a.c", "gcc -DBUG=1"}});
  const std::string whole = folder.read("project/build/compile_commands.json");
  for (std::size_t length = 0; length < whole.size(); ++length) {
    put("project/build/compile_commands.json", whole.substr(0, length));
    EXPECT_THAT(ending(), StartsWith("2: this is not a compilation database")) << length;
  }
}

TEST_F(Databases, FilesMustShareADataModel) {
  options.files.push_back(put("project/src/b.c", "int n;"));
  list({{"../src/a.c", "gcc -DBUG=0"}, {"../src/b.c", "gcc -m32"}});
  EXPECT_THAT(ending(), StartsWith("2: this file has another data model"));
}

TEST_F(Databases, FastMathIsRefusedOnlyWhereItMatters) {
  EXPECT_EQ(endingWith("gcc -ffast-math -DBUG=0"), "ok");
  EXPECT_THAT(endingWith("gcc -ffast-math -DBUG=0.0"), StartsWith("4: -ffast-math"));
}

TEST_F(Databases, ADroppedFlagIsNamed) {
  options.droppedFlags = {"-fplan9*"};
  EXPECT_EQ(endingWith("gcc -fplan9-extensions -DBUG=1"), failure);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("-fplan9-extensions is left out")));
}

TEST_F(Databases, OrdinaryFlagsAreNoObstacle) {
  const std::string command =
      "/usr/bin/cc -g3 -gstatement-frontiers -Og -Wall -Werror -Wlogical-op -pedantic-errors -pipe -fPIC -flto=auto "
      "-fno-common "
      "-ffat-lto-objects -fstack-protector-strong -fstack-clash-protection -fno-strict-aliasing -fno-tree-vectorize "
      "-fno-ipa-sra -fdiagnostics-color=always -fvisibility=hidden -ffunction-sections -fno-omit-frame-pointer "
      "--coverage "
      "-fprofile-use=gone -fanalyzer --param=ssp-buffer-size=4 -Wa,--noexecstack -Wl,-z,now -lm -pthread -save-temps "
      "-fsanitize=address,undefined -ffile-prefix-map=/a=. -MMD -MP -MT a.o -MF a.d -MJ a.json -o a.o -DBUG=";
  EXPECT_EQ(endingWith(command + "0"), "ok");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(endingWith(command + "1"), failure);
  EXPECT_EQ(std::distance(fs::directory_iterator(*options.buildDirectory), {}), 1);
}

TEST_F(Databases, AnEntryIsFoundThroughLinks) {
  fs::create_directory_symlink("project", folder.path() / "alias");
  list({{"../src/a.c", "gcc -DBUG=1", "/alias/build"}, {"../src/b.c", "gcc -DBUG=0"}});
  EXPECT_EQ(ending(), failure);
  fs::create_symlink("project/src/a.c", folder.path() / "link.c");
  options.files = {folder.pathOf("link.c")};
  EXPECT_EQ(ending(), failure);
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Databases, ALinkedFileReadsTheHeadersBesideItsBuiltName) {
  options.files = {put("vendor/v.c", "#include <assert.h>\n#include \"config.h\"\nint main(void) { assert(!BUG); }")};
  put("vendor/config.h", "#define BUG 0");
  put("project/src/config.h", "#define BUG 1");
  fs::create_symlink(options.files[0], folder.path() / "project/src/v.c");
  list({{"../src/v.c", "gcc"}});
  EXPECT_EQ(ending(), failure);
}

TEST_F(Databases, ARelativeDirectoryStartsAtTheDatabaseOrAboveIt) {
  put("project/include/bug.h", "#define BUG 1");
  list({{"../src/a.c", "gcc -include ../include/bug.h", "."}});
  EXPECT_EQ(ending(), failure);
  EXPECT_THAT(warnings, IsEmpty());
  list({{"src/a.c", "gcc -include include/bug.h", "."}});
  EXPECT_EQ(ending(), failure);
}

TEST_F(Databases, AMovedOrCopiedCheckoutIsVerifiedWhereItIsNow) {
  assertThat("!BUG", "#include <bug.h>");
  put("project/include/bug.h", "#define BUG 0");
  put("project/other/a.c", "");
  list({{"../other/a.c", "gcc"}, {"../src/a.c", "gcc -IROOT/project/include"}});
  EXPECT_EQ(ending(), "ok");
  fs::copy(folder.path() / "project", folder.path() / "copy", fs::copy_options::recursive);
  put("copy/include/bug.h", "#define BUG 1");
  EXPECT_EQ(ending(), "ok");

  options.buildDirectory = folder.pathOf("copy/build");
  for (const bool isMoved : {false, true}) {
    if (isMoved)
      fs::remove_all(folder.path() / "project");
    for (const auto &files : {std::vector{folder.pathOf("copy/src/a.c")}, {}}) {
      options.files = files;
      EXPECT_EQ(ending(), failure);
      EXPECT_THAT(warnings, ElementsAre(HasSubstr("read as lying under " + folder.pathOf("copy"))));
    }
  }
}

TEST_F(Databases, ACopyMustNotReadTheOriginalsHeaders) {
  put("project/build/generated.h", "#include \"" + put("project/bug.h", "#define BUG 0") + "\"");
  EXPECT_EQ(endingWith("gcc -include generated.h"), "ok");
  fs::copy(folder.path() / "project", folder.path() / "copy", fs::copy_options::recursive);
  options = {.buildDirectory = folder.pathOf("copy/build")};
  EXPECT_THAT(ending(), HasSubstr("from the checkout's old place"));
  put("copy/build/generated.h", "#pragma GCC system_header\n" + folder.read("project/build/generated.h"));
  EXPECT_THAT(ending(), HasSubstr("from the checkout's old place"));
}

TEST_F(Databases, AnUnlistedFileTakesItsNeighboursFlags) {
  const std::string far = put("project/lib/a.c", "");
  put("project/src/near.c", "");
  list({{"../lib/a.c", "gcc -DBUG=0"}, {"../src/near.c", "gcc -DBUG=1"}});
  EXPECT_EQ(ending(), failure);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("takes the flags of " + folder.pathOf("project/src/near.c"))));
  options.files.push_back(far);
  EXPECT_EQ(ending(), "ok") << "the files that it is verified with come first";
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("takes the flags of " + far)));
  list({{"../lib/a.c", "gcc -DBUG=0"}, {"../lib/a.c", "gcc -DBUG=1"}});
  EXPECT_THAT(ending(), HasSubstr("more than one way"));
}

TEST_F(Databases, SeveralEntriesMustAgreeOrBeChosenFrom) {
  list({{"../src/a.c", "gcc -DBUG=1 -o static.o"},
        {"../src/a.c",
         "gcc -DBUG=1 -fPIC -Da_EXPORTS -ffunction-sections -fstack-protector-strong -mtune=intel -o shared.o"}});
  EXPECT_EQ(ending(), failure);
  list({{"../src/a.c", "gcc -DBUG=0"}, {"../src/a.c", "gcc -DBUG=0 -funsigned-char"}});
  EXPECT_THAT(ending(), HasSubstr("differ in -funsigned-char"));
  list({{"../src/a.c", "gcc -DBUG=0 -o good.o"}, {"../src/a.c", "gcc -DBUG=1 -o bad.o"}});
  EXPECT_THAT(ending(), HasSubstr("builds this file in more than one way"));
  options.commandWith = "good.o";
  EXPECT_EQ(ending(), "ok");
  options.commandWith = "bad.o";
  EXPECT_EQ(ending(), failure);
  options.commandWith = "other.o";
  EXPECT_THAT(ending(), StartsWith("2: no command"));
}

TEST_F(Databases, FilesInOtherLanguagesAreLeftOutAloud) {
  options.files.clear();
  list({{"../src/a.c", "gcc -DBUG=1"}, {"../src/b.cpp", "g++"}, {"pch.h.c", "gcc -x c-header"}});
  EXPECT_EQ(ending(), failure);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("not C are left out")));
}

TEST_F(Databases, TheBuildCannotRemoveAssertions) {
  assertThat("0");
  put("project/build/release.h", "#define NDEBUG\n#include <assert.h>\n");
  for (const std::string flags :
       {"-DNDEBUG", "-Wp,-DNDEBUG", "-Xclang -DNDEBUG=1", "-include release.h", "-imacros release.h"}) {
    EXPECT_EQ(endingWith("gcc " + flags), failure) << flags;
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("verified without it")));
  }
}

TEST_F(Databases, TheUserCanRemoveAssertionsButIsTold) {
  assertThat("0");
  options.clangArguments = {"-DNDEBUG"};
  EXPECT_EQ(endingWith("gcc"), "ok");
  EXPECT_THAT(warnings, ElementsAre(StartsWith("0: NDEBUG is defined")));
  options.clangArguments.emplace_back("-UNDEBUG");
  EXPECT_EQ(ending(), failure);
  EXPECT_THAT(warnings, IsEmpty());

  options = {.files = {put("own.c", "\n#define NDEBUG\n#include <assert.h>\nint main(void) { assert(0); }")}};
  EXPECT_EQ(ending(), "ok");
  EXPECT_THAT(warnings, ElementsAre(StartsWith("2: NDEBUG is defined")));
}

TEST_F(Databases, CodeThatAsksForItsCompilerGetsAWarning) {
  assertThat("__GNUC__ > 0");
  EXPECT_EQ(endingWith("clang"), "ok");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(endingWith("gcc"), "ok");
  EXPECT_THAT(warnings, ElementsAre(StartsWith("3: the code asks which compiler")));
  assertThat("!__has_attribute(access)");
  EXPECT_EQ(endingWith("gcc"), "ok");
  EXPECT_THAT(warnings, ElementsAre(StartsWith("3: the code asks which compiler")));
}

TEST_F(Databases, AnotherByteOrderIsNotPassedOver) {
  for (const char *prelude : {R"(struct __attribute__((scalar_storage_order("big-endian"))) s { int n; };)",
                              "#pragma scalar_storage_order big-endian"}) {
    assertThat("1", prelude);
    EXPECT_THAT(endingWith("gcc"), HasSubstr("does not compile")) << prelude;
  }
}

} // namespace
} // namespace unheap::test
