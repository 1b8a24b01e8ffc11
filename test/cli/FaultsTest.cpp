#include "Session.h"
#include "unheap/system/Resources.h"

#include <unistd.h>

namespace unheap::test {
namespace {

using Faults = Session;

TEST_F(Faults, AnOutputNeverReplacesAnInput) {
  const std::string source = "#include \"sizes.h\"\n" + std::string(listProgram);
  const std::string header = "#define LONGEST 3\n#define BAD 1\n";
  folder_.write("list.c", source);
  folder_.write("sizes.h", header);
  std::filesystem::create_symlink("list.c", "link.c");
  EXPECT_TRUE(ends(runUnheap({"encode", "list.c", "-o", "link.c"}), 2, "it is the input file list.c"));
  EXPECT_TRUE(ends(runUnheap({"encode", "list.c", "-o", "sizes.h"}), 2, "it is the input file"));
  EXPECT_TRUE(ends(runUnheap({"verify", "list.c", "--harness", "./list.c"}), 2, "it is the input file"));
  EXPECT_TRUE(ends(runUnheap({"verify", "list.c", "--harness", "sizes.h"}), 2, "it is the input file"));
  EXPECT_TRUE(
      ends(runUnheap({"verify", "list.c", "--harness", "x", "--heap-graph", "./x"}), 2, "same file as the output"));
  EXPECT_EQ(folder_.read("list.c"), source);
  EXPECT_EQ(folder_.read("sizes.h"), header);
}

TEST_F(Faults, AFailedRunLeavesTheOldOutput) {
  folder_.write("broken.c", "int main(");
  folder_.write("out", "old");
  EXPECT_TRUE(ends(runUnheap({"encode", "broken.c", "-o", "out"}), 3));
  EXPECT_TRUE(ends(runUnheap({"verify", "safe.c", "--harness", "out"}), 0, "out is not written"));
  EXPECT_TRUE(ends(shell(R"(ulimit -f 0; "$0" encode safe.c -o out)"), 2, "out: error: cannot write: File too large"));
  EXPECT_EQ(folder_.read("out"), "old");
}

TEST_F(Faults, RunningOutOfMemoryIsNoCrash) {
#ifdef UNHEAP_SANITIZE
  GTEST_SKIP() << "the sanitizer cannot start under a limit on memory";
#endif
  std::string body;
  for (int line = 0; line < 400'000; ++line)
    body += "  p[x] = p[x + 1] * x;\n";
  folder_.write("large.c", "int x, *p;\nint main(void) {\n" + body + "}\n");
  for (const std::string kilobytes : {"60000", "80000", "100000", "120000"})
    EXPECT_TRUE(ends(shell("ulimit -d " + kilobytes + R"(; "$0" encode large.c)"), 4, "out of memory")) << kilobytes;
}

TEST_F(Faults, OutputThatCannotBeWrittenIsAnError) {
  EXPECT_TRUE(ends(runUnheap({"encode", "safe.c", "-o", "no/folder.c"}), 2, "its folder does not exist"));
  EXPECT_TRUE(ends(shell(R"("$0" verify safe.c --proof p >/dev/full)"), 2, "standard output: No space left on device"));
  EXPECT_TRUE(std::filesystem::exists("p")) << "the proof is not lost";
  EXPECT_TRUE(ends(shell(R"("$0" encode safe.c >&-)"), 2, "cannot write to standard output"));
  EXPECT_TRUE(ends(shell(R"(exec 3> >(:); wait $!; "$0" encode safe.c >&3)"), 2, "Broken pipe"));

  const process::CommandResult result = runUnheap({"verify", "bug.c", "--harness", "/dev/full"});
  EXPECT_TRUE(ends(result, 2, "No space left on device"));
  EXPECT_TRUE(result.output.starts_with("UNSAFE")) << "the verdict is not lost";
}

TEST_F(Faults, ABrokenStandardErrorCostsNothing) {
  EXPECT_TRUE(ends(shell(R"("$0" verify bug.c --proof p 2>&- <&-)"), 10, "UNSAFE"));
  EXPECT_TRUE(ends(shell(R"(echo '#warning mind' >>safe.c; "$0" encode safe.c 2>/dev/full)"), 0, "main"));
}

/// An installation of TriCera that starts a helper, litters, and never answers.
class HangingVerifier : public Session, public testing::WithParamInterface<int> {
protected:
  HangingVerifier() {
    folder_.write("tri", "#!/bin/sh\nsleep 600 &\n: >\"$TMPDIR/litter\"\n: >\"${0%/*}/started\"\nwait\n");
    std::filesystem::permissions("tri", std::filesystem::perms::owner_all);
  }

  TemporaryFolder temporary_;
};

TEST_P(HangingVerifier, ASignalLeavesNoProcessAndNoFile) {
  process::Child unheap([&](const process::Channel &) {
    setenv("UNHEAP_TRICERA", folder_.pathOf("tri").c_str(), 1);
    setenv("TMPDIR", temporary_.path().c_str(), 1);
    execl(unheapProgram().c_str(), "unheap", "verify", "safe.c", "--engine", "tricera", "--proof", "p", nullptr);
  });
  ASSERT_TRUE(eventually([] { return std::filesystem::exists("started"); }));
  const std::vector<pid_t> tree = process::ProcessTable().treeOf(unheap.pid());
  ASSERT_GE(tree.size(), 5U);

  kill(unheap.pid(), GetParam());
  EXPECT_EQ(supervise(unheap, {}, {}).code, GetParam());
  EXPECT_TRUE(eventually([&] { return allHaveEnded(tree) && std::filesystem::is_empty(temporary_.path()); }));
  EXPECT_FALSE(std::filesystem::exists("p"));
}

INSTANTIATE_TEST_SUITE_P(Signals, HangingVerifier, testing::Values(SIGINT, SIGTERM, SIGKILL));

TEST_F(HangingVerifier, TheTimeoutEndsIt) {
  EXPECT_TRUE(ends(runUnheap({"verify", "safe.c", "--engine", "tricera", "--timeout", "1"},
                             {{"UNHEAP_TRICERA", folder_.pathOf("tri")}, {"TMPDIR", temporary_.path()}}),
                   20, "UNKNOWN: timeout after 1 s"));
  EXPECT_TRUE(eventually([&] { return std::filesystem::is_empty(temporary_.path()); }));
}

} // namespace
} // namespace unheap::test
