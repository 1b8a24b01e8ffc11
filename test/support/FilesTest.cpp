#include "common/TemporaryFolder.h"
#include "unheap/support/Stack.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"
#include "unheap/system/Run.h"

#include <gtest/gtest.h>

#include <array>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

namespace unheap {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

/// The message of the usage error that `action` throws, when it is run in a process that it may change at will.
std::string usageErrorOf(const std::function<void()> &action) {
  process::Child child([&](const process::Channel &) { action(); });
  const process::Exit exit = process::supervise(child, {}, {});
  return exit.error && exit.error->kind() == ErrorKind::Usage ? exit.error->what() : exit.describe();
}

long entriesIn(const test::TemporaryFolder &folder) { return std::distance(fs::directory_iterator(folder.path()), {}); }

TEST(TextFile, EveryWayOfSavingGivesTheSameText) {
  for (std::string_view saved : {"ab\n\xF0\x9F\x8C\xB3\n"sv, "ab\r\n\xF0\x9F\x8C\xB3\r\n"sv, "ab\r\xF0\x9F\x8C\xB3\r"sv,
                                 "\357\273\277ab\n\xF0\x9F\x8C\xB3\n"sv, "\377\376a\0b\0\r\0\n\0\x3C\xD8\x33\xDF\n\0"sv,
                                 "\376\377\0a\0b\0\n\xD8\x3C\xDF\x33\0\n"sv, "a\0b\0\n\0\x3C\xD8\x33\xDF\n\0"sv,
                                 "\377\376\0\0a\0\0\0b\0\0\0\n\0\0\0\x33\xF3\x01\0\n\0\0\0"sv})
    EXPECT_EQ(decodeText(saved, "f"), "ab\n\xF0\x9F\x8C\xB3\n");
  EXPECT_EQ(decodeText("", "f"), "");
  EXPECT_EQ(decodeText("caf\xE9", "f"), "caf\xE9");
}

TEST(TextFile, BrokenWideTextIsNamed) {
  for (std::string_view broken : {"\377\376a"sv, "\xFF\xFE\x3C\xD8"sv, "\xFF\xFE\x3C\xD8x\0"sv})
    EXPECT_EQ(usageErrorOf([&] { decodeText(broken, "f"); }), "the file is broken UTF-16");
}

TEST(TextFile, UnreadableFilesAreExplained) {
  const test::TemporaryFolder folder;
  EXPECT_EQ(usageErrorOf([&] { readTextFile(folder.pathOf("none")); }), "cannot read: No such file or directory");
  EXPECT_EQ(usageErrorOf([&] { readTextFile(folder.path()); }), "cannot read: Is a directory");
  EXPECT_EQ(usageErrorOf([] { readTextFile("/dev/zero", 9); }), "cannot read: it is larger than the limit of 9 bytes");
}

TEST(TextFile, AnyBytesBecomeHarmlessText) {
  EXPECT_EQ(toValidUtf8("caf\xE9 caf\xC3\xA9 \xC3"), "caf\xC3\xA9 caf\xC3\xA9 \xC3\x83");
  EXPECT_EQ(toPrintable("\x1B[2J\r\x9B\t\xC2\xA3\n"), "\\x1B[2J\\x0D\\x9B\t\xC2\xA3\n");
}

TEST(OutputFile, ReplacesThroughLinksAndKeepsPermissions) {
  const test::TemporaryFolder folder;
  fs::permissions(folder.write("old", "before"), fs::perms::owner_all);
  fs::create_symlink("old", folder.pathOf("link"));
  fs::create_symlink("new", folder.pathOf("dangling"));
  writeFiles({{folder.pathOf("link"), "after"}, {folder.pathOf("dangling"), "fresh"}});
  EXPECT_EQ(folder.read("old"), "after");
  EXPECT_EQ(folder.read("new"), "fresh");
  EXPECT_EQ(fs::status(folder.pathOf("old")).permissions(), fs::perms::owner_all);
  EXPECT_EQ(entriesIn(folder), 4);
}

TEST(OutputFile, NeverNamesAnInputOrAnotherOutput) {
  const test::TemporaryFolder folder;
  const std::string input = folder.write("in.c", "");
  fs::create_symlink("in.c", folder.pathOf("soft"));
  fs::create_hard_link(input, folder.pathOf("hard"));
  fs::create_directory_symlink(".", folder.pathOf("here"));
  for (const char *alias : {"in.c", "soft", "hard", "here/./in.c"})
    EXPECT_EQ(usageErrorOf([&] { checkOutputs({folder.pathOf(alias)}, {input}); }),
              "cannot write: it is the input file " + input);
  EXPECT_EQ(usageErrorOf([&] { checkOutputs({folder.pathOf("new"), folder.pathOf("here/new")}, {}); }),
            "cannot write: it is the same file as the output " + folder.pathOf("new"));
  EXPECT_NO_THROW(checkOutputs({folder.pathOf("new"), "/dev/null", "/dev/null"}, {input, "/dev/null"}));
}

TEST(OutputFile, UnwritablePlacesAreRefusedEarly) {
  const test::TemporaryFolder folder;
  EXPECT_EQ(usageErrorOf([&] { checkOutputs({folder.path()}, {}); }), "cannot write: it is a folder");
  EXPECT_EQ(usageErrorOf([&] { checkOutputs({folder.pathOf("a/b")}, {}); }), "cannot write: its folder does not exist");
  fs::create_symlink("loop", folder.pathOf("loop"));
  EXPECT_EQ(usageErrorOf([&] { checkOutputs({folder.pathOf("loop")}, {}); }), "cannot write: its links form a loop");
  EXPECT_EQ(usageErrorOf([&] {
              constexpr uid_t nobody = 65534;
              if (geteuid() != 0 || setuid(nobody) == 0)
                checkOutputs({"/out.c"}, {});
            }).substr(0, 40),
            "cannot write: its folder is not writable");
}

TEST(OutputFile, AFailedWriteChangesNoFile) {
  const test::TemporaryFolder folder;
  const std::vector<OutputFile> files{{folder.write("small", "old"), "new"},
                                      {folder.write("large", "old"), "too large"}};
  EXPECT_EQ(usageErrorOf([&] {
              const rlimit fourBytes{4, 4};
              setrlimit(RLIMIT_FSIZE, &fourBytes);
              writeFiles(files);
            }),
            "cannot write: File too large");
  EXPECT_EQ(usageErrorOf([&] { writeFiles({files[0], {"/dev/full", "x"}}); }), "cannot write: No space left on device");
  EXPECT_EQ(folder.read("small") + folder.read("large"), "oldold");
  EXPECT_EQ(entriesIn(folder), 2);
}

TEST(OutputFile, RedirectedStandardOutputIsAppendedTo) {
  const test::TemporaryFolder folder;
  const std::string log = folder.write("log", "0");
  usageErrorOf([&] {
    dup2(open(log.c_str(), O_WRONLY | O_APPEND), STDOUT_FILENO);
    writeFiles({{"/dev/stdout", "1"}, {"-", "2"}, {log, "3"}});
  });
  EXPECT_EQ(folder.read("log"), "0123");
}

TEST(OutputFile, AClosedPipeIsAnErrorAndNoSignal) {
  EXPECT_EQ(usageErrorOf([] {
              std::array<int, 2> ends{};
              std::signal(SIGPIPE, SIG_DFL);
              if (pipe(ends.data()) == 0 && close(ends[0]) == 0 && dup2(ends[1], STDOUT_FILENO) >= 0)
                writeStandardOutput("lost");
            }),
            "cannot write to standard output: Broken pipe");
}

int depthOfRecursion(int levels) {
  std::array<volatile char, 1000> ballast{};
  return levels == 0 ? 0 : depthOfRecursion(levels - 1) + 1 + ballast[levels % 1000];
}

TEST(BigStack, HoldsDeepRecursionAndPassesErrorsOn) {
  int depth = 0;
  runOnBigStack([&] { depth = depthOfRecursion(30'000); });
  EXPECT_EQ(depth, 30'000);
  EXPECT_THROW(runOnBigStack([] { internalError("thrown"); }), Error);
}

} // namespace
} // namespace unheap
