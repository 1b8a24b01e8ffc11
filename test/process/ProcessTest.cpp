#include "common/Processes.h"
#include "common/TemporaryFolder.h"
#include "unheap/system/ControlGroups.h"
#include "unheap/system/Resources.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <sched.h>
#include <unistd.h>

namespace unheap::process {
namespace {

using test::eventually;
using test::hang;

Exit exitOf(const Child::Body &body, const Limits &limits = {}) {
  Child child(body);
  return supervise(child, limits, [](const std::string &) {});
}

TEST(Child, MessagesArriveWholeAndInOrder) {
  const std::vector<std::string> sent{"", std::string("a\0b", 3), std::string(3'000'000, 'x'), "last"};
  Child child([&](const Channel &channel) {
    for (const std::string &message : sent)
      channel.send(message);
  });
  std::vector<std::string> received;
  EXPECT_TRUE(supervise(child, {}, [&](std::string message) { received.push_back(std::move(message)); }).succeeded());
  EXPECT_TRUE(received == sent);
}

TEST(Child, EachEndingIsToldApart) {
  EXPECT_EQ(exitOf([](const Channel &) { _exit(3); }).describe(), "ended with status 3");
  EXPECT_EQ(exitOf([](const Channel &) { raise(SIGUSR1); }).describe(), "crashed (User defined signal 1)");
  EXPECT_EQ(exitOf([](const Channel &) { throw std::bad_alloc(); }).describe(), "ran out of memory");
  EXPECT_EQ(exitOf([](const Channel &) { throw std::logic_error("odd"); }).describe(), "failed: odd");

  const Exit exit = exitOf([](const Channel &) { throw Error(ErrorKind::Unsupported, "no threads", "a.c:1:2"); });
  ASSERT_TRUE(exit.error);
  EXPECT_EQ(exit.error->kind(), ErrorKind::Unsupported);
  EXPECT_EQ(exit.error->diagnostic(), "a.c:1:2: error: no threads");
}

TEST(Child, OneThatIgnoresSignalsStillStopsAtItsTimeLimit) {
  const auto stubborn = [](const Channel &) {
    const BlockedSignals blocked(allSignals());
    hang();
  };
  EXPECT_EQ(exitOf(stubborn, {.time = Seconds(0.1)}).kind, Exit::Kind::OutOfTime);
}

TEST(Child, TheMemoryLimitCoversDescendants) {
  constexpr std::uint64_t hoardBytes = 100'000'000;
  const Limits limits{Seconds(60), ProcessTable().memoryOf(getpid()) + hoardBytes};
  const auto parentOfTwoHoarders = [](const Channel &) {
    const auto hoard = [](const Channel &channel) {
      const std::string bytes(hoardBytes, 'x');
      channel.send(std::string_view(bytes).substr(hoardBytes - 1));
      hang();
    };
    const Child first(hoard);
    const Child second(hoard);
    hang();
  };
  EXPECT_EQ(exitOf(parentOfTwoHoarders, limits).kind, Exit::Kind::OutOfMemory);
}

TEST(Run, ArgumentsFilesAndOutputPassUnchanged) {
  const CommandResult result =
      run({.arguments = {"sh", "-c", R"sh(printf %s "$1$WORD"; cat in >&2; cp in out; exit 7)sh", "sh", "$(a); 'b' *"},
           .files = {{"in", "contents"}},
           .resultFiles = {"out", "missing"},
           .environment = {{"WORD", "!"}}});
  EXPECT_EQ(result.exit.describe(), "ended with status 7");
  EXPECT_EQ(result.output, "$(a); 'b' *!");
  EXPECT_EQ(result.errors, "contents");
  EXPECT_EQ(result.files, (std::map<std::string, std::string>{{"out", "contents"}}));
}

TEST(Run, AProgramThatCannotStartIsAnError) {
  const test::TemporaryFolder folder;
  const std::string broken = folder.write("broken", "#!/no/such/interpreter\n");
  std::filesystem::permissions(broken, std::filesystem::perms::owner_all);
  EXPECT_THROW(run({{folder.pathOf("missing")}}), Error);
  EXPECT_THROW(run({{broken}}), Error);
}

TEST(Run, EndlessOutputKeepsItsBeginningAndEnd) {
  const CommandResult result = run({{"sh", "-c", "echo first; head -c 30000000 /dev/zero; echo last"}});
  EXPECT_LE(result.output.size(), 16U << 20U);
  EXPECT_TRUE(result.output.starts_with("first\n") && result.output.ends_with("last\n"));
}

TEST(Run, ADaemonDoesNotOutliveTheProgram) {
  const CommandResult result = run({{"sh", "-c", "setsid sleep 600 & echo $!"}});
  EXPECT_TRUE(result.exit.succeeded());
  EXPECT_EQ(test::stateOf(std::stoi(result.output)), 'X');
}

/// A process whose child runs an outside program, which has started another in a new session and made a temporary file.
class ProcessTree : public testing::Test {
protected:
  void SetUp() override {
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(notes_.pathOf("ready")); }));
    tree_ = ProcessTable().treeOf(top_.pid());
    ASSERT_GE(tree_.size(), 5U);
    ASSERT_FALSE(std::filesystem::is_empty(temporary_.path()));
  }

  void runProgram() const {
    setenv("TMPDIR", temporary_.path().c_str(), 1);
    run({{"sh", "-c", R"(setsid sleep 600 & : > "$TMPDIR/litter"; : > "$1"; wait)", "sh", notes_.pathOf("ready")}});
  }

  bool isClearedUp() const { return test::allHaveEnded(tree_) && std::filesystem::is_empty(temporary_.path()); }

  test::TemporaryFolder temporary_;
  test::TemporaryFolder notes_;
  Child top_{[this](const Channel &) {
    std::signal(SIGTSTP, SIG_DFL); // A shell may have started the tests with it ignored.
    exitOf([this](const Channel &) { runProgram(); });
  }};
  std::vector<pid_t> tree_;
};

class SignalledTree : public ProcessTree, public testing::WithParamInterface<int> {};

TEST_P(SignalledTree, LeavesNothingBehind) {
  kill(top_.pid(), GetParam());
  const Exit exit = supervise(top_, {}, {});
  EXPECT_EQ(exit.kind, Exit::Kind::Signalled);
  EXPECT_EQ(exit.code, GetParam());
  EXPECT_TRUE(eventually([&] { return isClearedUp(); }));
}

INSTANTIATE_TEST_SUITE_P(Signals, SignalledTree, testing::Values(SIGINT, SIGTERM, SIGHUP, SIGKILL));

TEST_F(ProcessTree, APausedOneCanBeStopped) {
  top_.pause();
  ASSERT_TRUE(eventually([&] { return test::stateOf(top_.pid()) == 'T'; }));
  top_.stop();
  EXPECT_TRUE(eventually([&] { return isClearedUp(); }));
}

TEST_F(ProcessTree, SuspendingTheTopSuspendsTheProgram) {
  const pid_t program = tree_[3];
  ASSERT_TRUE(eventually([&] { return test::stateOf(tree_[0]) == 'S' && test::stateOf(tree_[1]) == 'S'; }));
  kill(top_.pid(), SIGTSTP);
  EXPECT_TRUE(eventually([&] {
    return test::stateOf(program) == 'T' && test::stateOf(tree_[1]) == 'T' && test::stateOf(tree_[0]) == 'T';
  }));
  kill(top_.pid(), SIGCONT);
  EXPECT_TRUE(eventually([&] { return test::stateOf(program) == 'S'; }));
}

TEST(Resources, CoresFollowTheAffinityMask) {
  const Exit exit = exitOf([](const Channel &) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    _exit(static_cast<int>(availableCores()));
  });
  EXPECT_EQ(exit.code, 1);
}

TEST(ControlGroups, BothVersionsSetLimits) {
  const test::TemporaryFolder mount;
  for (const char *group : {"job/step", "memory/job/step", "cpu/job"})
    std::filesystem::create_directories(mount.path() / group);
  mount.write("job/memory.max", "3000\n");
  mount.write("job/cpu.max", "max 100000\n");
  mount.write("job/step/memory.max", "max\n");
  mount.write("job/step/cpu.max", "250000 100000\n");
  const GroupLimits second = limitsOfGroups("0::/job/step\n", mount.path());
  EXPECT_EQ(second.memoryBytes, 3000U);
  EXPECT_EQ(second.cores, 3U);

  mount.write("memory/job/memory.limit_in_bytes", "2000\n");
  mount.write("memory/job/step/memory.limit_in_bytes", "9223372036854771712\n");
  mount.write("cpu/cpu.cfs_quota_us", "-1\n");
  mount.write("cpu/cpu.cfs_period_us", "100000\n");
  mount.write("cpu/job/cpu.cfs_quota_us", "200000\n");
  mount.write("cpu/job/cpu.cfs_period_us", "100000\n");
  const GroupLimits first = limitsOfGroups("5:memory:/job/step\n3:cpu,cpuacct:/job\n0::/\n", mount.path());
  EXPECT_EQ(first.memoryBytes, 2000U);
  EXPECT_EQ(first.cores, 2U);
  EXPECT_EQ(limitsOfGroups("3:cpu,cpuacct:/\n", mount.path()).cores, std::nullopt);
}

} // namespace
} // namespace unheap::process
