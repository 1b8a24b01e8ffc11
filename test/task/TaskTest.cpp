#include "unheap/task/Task.h"

#include "common/TemporaryFolder.h"
#include "unheap/driver/batch/Collect.h"
#include "unheap/driver/batch/TaskText.h"
#include "unheap/support/Error.h"
#include "unheap/task/Glob.h"

#include <gtest/gtest.h>

namespace unheap::task {
namespace {

using batch::taskFileText;
using ir::Property;
using Names = std::vector<std::string>;

constexpr const char *reachText = "CHECK( init(main()), LTL(G ! call(reach_error())) )\n\n";
constexpr const char *safetyText = "CHECK( init(main()), LTL(G valid-free) )\n"
                                   "CHECK( init(main()), LTL(G valid-deref) )\n"
                                   "CHECK( init(main()), LTL(G valid-memtrack) )\n\n";
constexpr const char *taskText = R"(format_version: '2.0'
# old file name: a_false.c
input_files: 'a.c'
properties:
  - property_file: ../properties/reach.prp
    expected_verdict: true
  - property_file: ../properties/termination.prp
  - property_file: ../properties/safety.prp
    expected_verdict: false
    subproperty: valid-free
options:
  language: C
  data_model: ILP32
)";

/// The diagnostic of the error that `action` throws, after its exit code.
template <typename Action> std::string failureOf(Action action) {
  try {
    action();
  } catch (const Error &error) {
    return std::to_string(static_cast<int>(error.kind())) + " " + error.diagnostic();
  }
  return "no error";
}

#define EXPECT_FAILURE(expression, part)                                                                               \
  do {                                                                                                                 \
    std::string failure = failureOf([&] { (void)(expression); });                                                      \
    EXPECT_NE(failure.find(part), std::string::npos) << failure;                                                       \
  } while (false)

class TaskFiles : public testing::Test {
protected:
  TaskFiles() {
    put("properties/reach.prp", reachText);
    put("properties/safety.prp", safetyText);
    put("properties/termination.prp", "CHECK( init(main()), LTL(F end) )\n");
    put("t/a.c");
    put("t/a.yml", taskText);
  }

  std::string put(const std::string &name, std::string_view text = "") {
    std::filesystem::create_directories((folder.path() / name).parent_path());
    return folder.write(name, text);
  }
  Task taskWith(std::string_view text) { return readTask(put("t/other.yml", text)); }
  Names relative(Names paths) const {
    for (std::string &path : paths)
      path = std::filesystem::path(path).lexically_relative(folder.path());
    return paths;
  }
  Names collect(Names arguments) const {
    for (std::string &argument : arguments)
      argument = folder.pathOf(argument);
    return relative(batch::collectTasks(arguments));
  }

  test::TemporaryFolder folder;
};

TEST(PropertyFile, ReadsAndWritesTheCompetitionsFiles) {
  EXPECT_EQ(parsePropertyFile(safetyText, "p"), (Specification{memorySafety, "main"}));
  EXPECT_EQ(propertyFileText({memorySafety}), safetyText);
  EXPECT_EQ(propertyFileText({{Property::UnreachCall}, "main", {"reach_error"}}), reachText);
  EXPECT_EQ(parsePropertyFile(propertyFileText({{Property::UnreachCall}}), "p").errorCalls,
            (std::set<std::string>{"reach_error", "__VERIFIER_error", "assert"}));
  Specification others{{Property::ValidMemcleanup, Property::NoOverflow}, "start"};
  EXPECT_EQ(parsePropertyFile(propertyFileText(others), "p"), others);
  EXPECT_EQ(parsePropertyFile("# old\nCHECK(init(f()),\n\tLTL(G!call(__VERIFIER_error())))", "p"),
            (Specification{{Property::UnreachCall}, "f", {"__VERIFIER_error"}}));
}

TEST(PropertyFile, RefusesWhatItCannotCheck) {
  EXPECT_FAILURE(parsePropertyFile("\nCHECK( init(main()), LTL(F end) )", "p"),
                 "4 p:2:1: error: unheap does not check termination");
  EXPECT_FAILURE(parsePropertyFile("CHECK( init(main()), LTL(G ! call(boom())) )", "p"), "4 p:1:1");
  EXPECT_FAILURE(parsePropertyFile("CHECK( init(main()), LTL(G valid-free)", "p"), "2 p:1:1");
  EXPECT_FAILURE(parsePropertyFile(std::string(reachText) + "valid-free", "p"), "2 p:3:1");
  EXPECT_FAILURE(parsePropertyFile(" \n", "p"), "states no property");
  EXPECT_FAILURE(parsePropertyFile(std::string(reachText) + "CHECK(init(f()),LTL(G valid-free))", "p"), "both");
}

TEST_F(TaskFiles, PropertiesAreJoinedFromNamesAndFiles) {
  Specification joined = specificationOf({"valid-memsafety,no-overflow", folder.pathOf("properties/reach.prp")});
  EXPECT_EQ(nameOf(joined.properties), "unreach-call,valid-memsafety,no-overflow");
  EXPECT_EQ(joined.entry, "main");
  EXPECT_EQ(joined.errorCalls, std::set<std::string>{"reach_error"});
  EXPECT_TRUE(specificationOf({"unreach-call", folder.pathOf("properties/reach.prp")}).errorCalls.empty());
  EXPECT_EQ(nameOf(ir::defaultProperties), "unreach-call,valid-deref,valid-free");
  EXPECT_FAILURE(specificationOf({"valid-dref"}), "unknown property 'valid-dref'");
}

TEST_F(TaskFiles, SelectsTheFirstGoalOrTheRequestedOne) {
  Task task = readTask(folder.pathOf("t/a.yml"));
  EXPECT_EQ(relative(task.inputFiles), Names{"t/a.c"});
  EXPECT_EQ(task.dataModel, ir::DataModel::ILP32);
  EXPECT_EQ(selectGoal(task, {}).specification.properties, ir::PropertySet{Property::UnreachCall});
  EXPECT_EQ(selectGoal(task, {}).goal->expectedVerdict, true);
  EXPECT_EQ(selectGoal(task, {memorySafety}).goal->expectedVerdict, false);
  EXPECT_EQ(selectGoal(task, {memorySafety}).goal->subproperty, Property::ValidFree);
  EXPECT_FALSE(selectGoal(task, {{Property::ValidDeref}}).goal);
}

TEST_F(TaskFiles, WindowsFilesMeanTheSame) {
  std::string crlf;
  for (char c : std::string_view(taskText))
    crlf += c == '\n' ? "\r\n" : c == '/' ? "\\" : std::string(1, c);
  std::string utf16 = "\xFF\xFE";
  for (char c : crlf)
    utf16 += {c, '\0'};
  std::string clean = taskFileText(taskWith(taskText));
  EXPECT_EQ(taskFileText(taskWith("\xEF\xBB\xBF" + crlf)), clean);
  EXPECT_EQ(taskFileText(taskWith(utf16)), clean);
}

TEST_F(TaskFiles, PastedNoBreakSpacesAreSpaces) {
  EXPECT_EQ(taskWith("format_version:\u00A0'2.0'\ninput_files: a.c\noptions:\n\u00A0 data_model: ILP32").dataModel,
            ir::DataModel::ILP32);
}

TEST_F(TaskFiles, WrittenTasksReadBack) {
  std::string odd = put("t/it's \"[é]\": #1.c");
  Task task = readTask(folder.pathOf("t/a.yml"));
  task.inputFiles.push_back(odd);
  EXPECT_EQ(taskWith(taskFileText(task)).inputFiles, task.inputFiles);
  EXPECT_EQ(taskFileText(taskWith(taskFileText(task))), taskFileText(task));
}

TEST_F(TaskFiles, MalformedTasksNameTheCause) {
  std::string head = "format_version: '2.0'\ninput_files: a.c\n";
  EXPECT_FAILURE(taskWith(""), "not a task file");
  EXPECT_FAILURE(taskWith("format_version: '3.0'"), "other.yml:1:17: error: task format '3.0'");
  EXPECT_FAILURE(taskWith("format_version: '2.0'\ninput_files: [a.c, b.c]"), ":2:20: error: no input file matches");
  EXPECT_FAILURE(taskWith(head + "input_files: a.c"), "given twice");
  EXPECT_FAILURE(taskWith(head + "propertys: []"), "unknown key 'propertys'");
  EXPECT_FAILURE(taskWith(head + "options: {datamodel: ILP32}"), "unknown key 'datamodel'");
  EXPECT_FAILURE(taskWith(head + "options:\n  data_model:\n"), "'data_model' has no value");
  EXPECT_FAILURE(taskWith(head + "options:\n\tlanguage: C\n"), ":4:1: error: YAML is indented with spaces");
  EXPECT_FAILURE(taskWith(head + "options: {language: Java}"), "not C");
  EXPECT_FAILURE(taskWith(head + "properties: [{property_file: p, expected_verdict: maybe}]"), "true or false");
  EXPECT_FAILURE(taskWith(head + "properties: [a, 'b"), "malformed YAML");
  EXPECT_FAILURE(taskWith(head + "properties: " + std::string(5000, '[')), "nested");
}

TEST_F(TaskFiles, FoldersHoldTasksAndUnclaimedSources) {
  put("t/a.i");
  put("t/deep/b.c");
  put("t/deep/b.h");
  put("t/.hidden/c.c");
  put("t/ci.yml", "jobs: []");
  put("t/witness.yml", "- entry_type: violation_sequence\n  input_files: []");
  EXPECT_EQ(collect({"t"}), (Names{"t/a.yml", "t/deep/b.c"}));
  EXPECT_EQ(collect({"t/*"}), (Names{"t/a.yml", "t/deep/b.c"}));
  EXPECT_EQ(collect({"**/b.?", "t/a.yml", "t/../t/a.yml"}), (Names{"t/deep/b.c", "t/a.yml"}));
  EXPECT_FAILURE(collect({"properties"}), "no task file or C file found");
  EXPECT_FAILURE(collect({"t/deep/b.h"}), "is not a task file");
}

TEST_F(TaskFiles, SetsListGlobsRelativeToThemselves) {
  put("s[1]/b.c");
  put("s[1]/all.set", "\xEF\xBB\xBF# comment\r\n\r\n b.c \r\n../t/*.yml\r\nall.set");
  EXPECT_EQ(collect({"s[1]/all.set"}), (Names{"s[1]/b.c", "t/a.yml"}));
  put("bad.set", "t/a.yml\nt/missing.yml\n");
  EXPECT_FAILURE(collect({"bad.set"}), "bad.set:2:1: error: no file matches 't/missing.yml'");
}

} // namespace
} // namespace unheap::task
