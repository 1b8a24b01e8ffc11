#include "unheap/driver/batch/Batch.h"

#include "common/Paths.h"
#include "common/TemporaryFolder.h"
#include "unheap/driver/batch/Collect.h"
#include "unheap/system/Run.h"
#include "unheap/task/Glob.h"

#include <gmock/gmock.h>

#include <csignal>
#include <sys/resource.h>
#include <unistd.h>

namespace unheap::batch {
namespace {

using Names = std::vector<std::string>;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Safe when `bound` is at least 2.
std::string programBelow(const std::string &bound) {
  return "void reach_error(void);\nint __VERIFIER_nondet_int(void);\n"
         "int main(void) {\n  if ((__VERIFIER_nondet_int() != 0) >= " +
         bound + ")\n    reach_error();\n}\n";
}

std::string leafOf(const Record &record) { return std::filesystem::path(record.task).filename(); }

class Batches : public testing::Test, public Observer {
protected:
  Batches() {
    std::filesystem::create_directory(folder.path() / "t");
    folder.write("t/bound.h", "#define BOUND 2\n");
    folder.write("t/a.c", "#include \"bound.h\"\n" + programBelow("BOUND"));
    folder.write("t/b.c", programBelow("1"));
    options.tasks = {folder.pathOf("t")};
    options.folder = folder.pathOf("out");
    options.configurations = {{.verify = {.engine = verify::searchEngine}}};
    options.jobs = 1;
  }

  void finished(const Record &record) override {
    ran.push_back(leafOf(record));
    if (onFinished)
      onFinished();
  }

  /// Returns the tasks that were run.
  Names run() {
    ran.clear();
    records = runBatch(options, *this);
    return ran;
  }

  Names recorded() const {
    Names lines;
    for (const Record &record : readResults(options.folder))
      lines.push_back(leafOf(record) + " " + std::string(nameOf(record.verdict.outcome)));
    std::ranges::sort(lines);
    return lines;
  }

  process::CommandResult command(Names arguments) const {
    arguments.insert(arguments.begin(), {test::unheapProgram(), "batch", "--engine", "search"});
    return process::run({.arguments = arguments});
  }

  test::TemporaryFolder folder;
  BatchOptions options;
  std::vector<Record> records;
  Names ran;
  std::function<void()> onFinished;
};

TEST_F(Batches, ABadTaskIsARecordAndIsTriedAgain) {
  folder.write("t/c.c", "#include \"later.h\"\nint main(void) {}\n");
  folder.write("t/d.yml", "input_files: [");
  run();
  EXPECT_THAT(recorded(), ElementsAre("a.c safe", "b.c unsafe", "c.c unknown", "d.yml unknown"));
  EXPECT_EQ(records[0].expected, std::nullopt);
  EXPECT_GT(records[0].cpuSeconds, 0);
  EXPECT_GT(records[0].peakMemoryBytes, 1U << 20);
  EXPECT_EQ(records[2].error, ErrorKind::Compilation);
  EXPECT_THAT(summaryOf(records[2]), HasSubstr("later.h"));
  EXPECT_EQ(records[3].error, ErrorKind::Usage);

  const std::string before = folder.read("out/results.jsonl");
  run();
  EXPECT_EQ(folder.read("out/results.jsonl"), before);
  folder.write("t/later.h", "");
  run();
  EXPECT_THAT(recorded(), ElementsAre("a.c safe", "b.c unsafe", "c.c safe", "d.yml unknown"));
}

TEST_F(Batches, RedoOnlyWhatChanged) {
  run();
  options.tasks = {std::filesystem::relative(folder.path() / "t")};
  options.jobs = 2;
  EXPECT_THAT(run(), IsEmpty());
  options.jobs = 1;
  folder.write("t/b.c", programBelow("2"));
  EXPECT_THAT(run(), ElementsAre("b.c"));
  folder.write("t/bound.h", "#define BOUND 1\n");
  EXPECT_THAT(run(), ElementsAre("a.c"));
  EXPECT_THAT(recorded(), ElementsAre("a.c unsafe", "b.c safe")) << "the saved proof of a.c must not save it";
  options.configurations[0].verify.timeoutSeconds = 50;
  EXPECT_THAT(run(), ElementsAre("a.c", "b.c"));
  EXPECT_THAT(recorded(), ElementsAre("a.c unsafe", "b.c safe"));
  EXPECT_EQ(records[1].verdict.engine, "saved");
  EXPECT_EQ(readResults(folder.pathOf("out/superseded.jsonl")).size(), 4U);
}

/// Each test changes what <limit.h> means for a task that was safe, without touching a file that the user's code named.
class ResumedBatches : public Batches {
protected:
  ResumedBatches() {
    for (const char *name : {"first", "second"})
      std::filesystem::create_directory(folder.path() / name);
    options.tasks = {folder.write("t/a.c", "#include <limit.h>\n" + programBelow("LIMIT"))};
    options.input.clangArguments = {"-I" + folder.pathOf("first"), "-isystem" + folder.pathOf("second")};
    folder.write("second/limit.h", "#define LIMIT 2\n");
  }

  void expectToNotice(const std::function<void()> &change) {
    run();
    EXPECT_THAT(run(), IsEmpty());
    EXPECT_THAT(recorded(), ElementsAre("a.c safe"));
    change();
    run();
    EXPECT_THAT(recorded(), ElementsAre("a.c unsafe"));
  }
};

TEST_F(ResumedBatches, NoticeAHeaderThatShadowsAnother) {
  expectToNotice([&] { folder.write("first/limit.h", "#define LIMIT 1\n"); });
}

TEST_F(ResumedBatches, NoticeASystemHeader) {
  expectToNotice([&] { folder.write("second/limit.h", "#define LIMIT 1\n"); });
}

TEST_F(ResumedBatches, NoticeARepointedLink) {
  const std::string link = folder.pathOf("first/limit.h"), other = folder.write("other.h", "#define LIMIT 1\n");
  std::filesystem::create_symlink("../second/limit.h", link);
  expectToNotice([&] {
    std::filesystem::remove(link);
    std::filesystem::create_symlink(other, link);
  });
}

TEST_F(ResumedBatches, NoticeAnEmbeddedFile) {
  folder.write("first/limit.h", "enum { LIMIT =\n#embed \"byte\"\n};\n");
  folder.write("first/byte", "\2");
  expectToNotice([&] { folder.write("first/byte", "\1"); });
}

TEST_F(ResumedBatches, NoticeAFileThatIsOnlyAskedAbout) {
  folder.write("first/limit.h", "#if __has_include(<mark.h>)\n#pragma pack(1)\n#endif\n"
                                "#define LIMIT (int)_Alignof(struct { short n; })\n");
  expectToNotice([&] { folder.write("second/mark.h", ""); });
}

TEST_F(ResumedBatches, NoticeTheEnvironment) {
  folder.write("t/limit.h", "#define LIMIT 1\n");
  expectToNotice([&] { setenv("CPATH", folder.pathOf("t").c_str(), 1); });
  unsetenv("CPATH");
}

TEST_F(ResumedBatches, NoticeAFileOfFlags) {
  folder.write("first/limit.h", "#define LIMIT ((char)-1 < 0 ? 2 : 1)\n");
  folder.write("flags", "-fsigned-char");
  options.input.buildDirectory =
      folder.write("db.json", R"([{"directory": ".", "file": "t/a.c", "command": "cc @flags t/a.c"}])");
  expectToNotice([&] { folder.write("flags", "-funsigned-char"); });
}

TEST_F(Batches, NamedConfigurationsStaySideBySide) {
  options.tasks = {folder.pathOf("t/b.c")};
  run();
  options.configurations[0].name = "mine";
  run();
  options.configurations = {{}};
  run();
  const std::vector<Record> kept = readResults(options.folder);
  ASSERT_EQ(kept.size(), 2U);
  EXPECT_EQ(kept[0].configuration, "mine");
  EXPECT_EQ(kept[1].configuration, "auto");
}

TEST_F(Batches, ResumeAfterAKillAndATornLine) {
  onFinished = [] { raise(SIGKILL); };
  process::Child killed([&](const process::Channel &) { run(); });
  EXPECT_EQ(process::supervise(killed, {}, [](const std::string &) {}).code, SIGKILL);
  const std::string first = folder.read("out/results.jsonl");
  folder.write("out/results.jsonl", first + first.substr(0, 50));
  onFinished = nullptr;
  EXPECT_THAT(run(), ElementsAre("b.c"));
  EXPECT_THAT(recorded(), ElementsAre("a.c safe", "b.c unsafe"));
}

TEST_F(Batches, AFullDiskEndsTheBatchAndSpoilsNothing) {
  options.tasks = {folder.pathOf("t/b.c"), folder.pathOf("t/a.c")};
  onFinished = [&] {
    const rlimit limit{folder.read("out/results.jsonl").size() + 20, RLIM_INFINITY};
    setrlimit(RLIMIT_FSIZE, &limit);
  };
  process::Child cramped([&](const process::Channel &) { run(); });
  EXPECT_THAT(process::supervise(cramped, {}, [](const std::string &) {}).describe(),
              HasSubstr("cannot write results"));
  EXPECT_THAT(folder.read("out/results.jsonl"), testing::EndsWith("}\n"));
  EXPECT_THAT(recorded(), ElementsAre("b.c unsafe"));
}

TEST_F(Batches, ASecondWriterIsRefused) {
  options.tasks = {folder.pathOf("t/b.c")};
  process::CommandResult second;
  onFinished = [&] { second = command({folder.pathOf("t"), "--out", options.folder}); };
  run();
  EXPECT_EQ(second.exit.code, 2);
  EXPECT_THAT(second.errors, HasSubstr("another batch (process " + std::to_string(getpid())));
  EXPECT_THAT(recorded(), ElementsAre("b.c unsafe"));
}

TEST_F(Batches, TheSlurmScriptRunsOneShardForEachElement) {
  const std::string script = folder.write("array.sh", slurmScript());
  auto element = [&](const char *id, const char *first, const char *last) {
    return process::run({.arguments = {"sh", script, options.folder, folder.pathOf("t"), "--engine", "search"},
                         .environment = {{"UNHEAP", test::unheapProgram()},
                                         {"SLURM_ARRAY_TASK_ID", id},
                                         {"SLURM_ARRAY_TASK_MIN", first},
                                         {"SLURM_ARRAY_TASK_MAX", last},
                                         {"SLURM_ARRAY_TASK_COUNT", "2"}}})
        .exit.code;
  };
  EXPECT_EQ(element("2", "1", "2"), 0);
  EXPECT_THAT(recorded(), ElementsAre("b.c unsafe"));
  EXPECT_EQ(element("0", "0", "1"), 0);
  EXPECT_THAT(recorded(), ElementsAre("a.c safe", "b.c unsafe"));
  EXPECT_EQ(element("3", "1", "3"), 2) << "an array with a gap would skip tasks";
}

TEST_F(Batches, EncodedSetsAreSetsOfTasks) {
  options.configurations = {{.target = emit::Target::SeaHorn}};
  options.expected = verify::Outcome::Safe;
  options.folder = folder.pathOf("t/encoded");
  run();
  const Names tasks = batch::collectTasks({options.folder + "/tasks.set"});
  ASSERT_THAT(tasks, ElementsAre(options.folder + "/a.yml", options.folder + "/b.yml"));
  const task::Task encoded = task::readTask(tasks[0]);
  EXPECT_THAT(encoded.inputFiles, ElementsAre(options.folder + "/a.c"));
  EXPECT_EQ(selectGoal(encoded, {{ir::Property::UnreachCall}}).goal->expectedVerdict, true);
  EXPECT_THAT(folder.read("t/encoded/a.c"), HasSubstr("sea pf"));

  std::filesystem::remove(options.folder + "/b.c");
  EXPECT_THAT(run(), ElementsAre("b.c"));
  options.folder = folder.pathOf("t");
  options.tasks = {folder.pathOf("t/b.c")};
  EXPECT_THAT([&] { run(); }, testing::ThrowsMessage<Error>(HasSubstr("write over this input")));
  EXPECT_EQ(folder.read("t/b.c"), programBelow("1"));
}

TEST_F(Batches, EncodedSetsKeepOddNamesAndEveryBug) {
  options.configurations = {{.target = emit::Target::Normalized}};
  const Names odd{"#a", " b", "c[1]", "c1", "d*", "e\\[", "f\n", "caf\xE9"};
  options.tasks.clear();
  for (const std::string &name : odd)
    options.tasks.push_back(folder.write(name + ".c", programBelow("1")));
  run();
  EXPECT_THAT(folder.read("out/tasks.set"), testing::StartsWith("./#a.yml\n./ b.yml\nc[[]1].yml\n"));
  const Names tasks = batch::collectTasks({options.folder + "/tasks.set"});
  ASSERT_EQ(tasks.size(), odd.size());
  for (std::size_t index = 0; index < odd.size(); ++index)
    EXPECT_THAT(task::readTask(tasks[index]).inputFiles, ElementsAre(options.folder + "/" + odd[index] + ".c"));
  EXPECT_THAT(command({tasks[0], "--out", folder.pathOf("again")}).output, HasSubstr("(0 safe, 1 unsafe)"));
}

TEST_F(Batches, TheExitCodeSaysWhetherAVerdictIsWrongOrWorse) {
  const std::string task = folder.pathOf("t/b.c");
  const process::CommandResult plain =
      command({task, "--out", options.folder, "--witness", folder.pathOf("w"), "--harness", folder.pathOf("w")});
  EXPECT_EQ(plain.exit.code, 0);
  EXPECT_THAT(plain.output, HasSubstr("1 decided (0 safe, 1 unsafe), 0 wrong, 0 unknown"));
  EXPECT_EQ(task::expandGlob(folder.path(), "w/**/b.c.*").size(), 2U);

  const process::CommandResult wrong =
      command({task, "--out", folder.pathOf("o2"), "--expect", "safe", "--junit", folder.pathOf("o2/j.xml")});
  EXPECT_EQ(wrong.exit.code, 1);
  EXPECT_THAT(wrong.output, HasSubstr("1 wrong, 0 unknown, "));
  EXPECT_THAT(wrong.output, testing::Not(HasSubstr("score"))) << "the competition has no such mixture of properties";
  EXPECT_THAT(command({task, "--out", folder.pathOf("o4"), "--expect", "safe", "--property", "unreach-call"}).output,
              HasSubstr("1 wrong, 0 unknown, score -16 of 2"));
  EXPECT_THAT(folder.read("o2/j.xml"), HasSubstr("<failure"));

  folder.write("t/b.c", "int main(void) { return }");
  const process::CommandResult worse = command({task, "--out", folder.pathOf("o3"), "--baseline", options.folder});
  EXPECT_EQ(worse.exit.code, 1);
  EXPECT_THAT(worse.output, HasSubstr("was unsafe, is now an error"));
  EXPECT_EQ(command({task, "--out", folder.pathOf("o3"), "--sarif", task}).exit.code, 2);
}

} // namespace
} // namespace unheap::batch
