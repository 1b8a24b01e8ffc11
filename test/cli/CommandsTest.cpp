#include "Session.h"
#include "unheap/driver/verify/Verdict.h"

namespace unheap::test {
namespace {

using Commands = Session;
using Words = std::vector<std::string>;

TEST_F(Commands, HelpLeadsWithExamples) {
  for (const Words &arguments :
       {Words{"--help"}, Words{"verify", "-h"}, Words{"encode", "--help"}, Words{"check", "-h"}}) {
    const process::CommandResult result = runUnheap(arguments);
    EXPECT_TRUE(ends(result, 0, "Usage: unheap"));
    EXPECT_LT(result.output.find("Examples:\n  unheap "), result.output.find("Usage:"));
  }
  const process::CommandResult version = runUnheap({"--version"});
  EXPECT_TRUE(ends(version, 0, "\nClang 19."));
  EXPECT_TRUE(ends(version, 0, "\nZ3 4."));
}

TEST_F(Commands, WrongUsageIsExplained) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{}, "a command is needed"},
      {{"safe.c"}, "'safe.c' is not a command"},
      {{"verify"}, "no input files"},
      {{"verify", "missing.c"}, "missing.c"},
      {{"verify", "safe.c", "--frobnicate"}, "--frobnicate"},
      {{"verify", "safe.c", "--engine", "magic"}, "--engine: 'magic' is not one of auto, search"},
      {{"verify", "safe.c", "--timeout", "soon"}, "--timeout: 'soon' is not a time"},
      {{"verify", "safe.c", "--timeout=-1"}, "is not a time"},
      {{"verify", "safe.c", "--memory-limit", "2 TBs"}, "is not a size"},
      {{"verify", "safe.c", "--jobs", "0"}, "at least 1"},
      {{"verify", "safe.c", "--property", "valid-everything"}, "valid-everything"},
      {{"verify", "safe.c", "--json", "--proof", "-"}, "--json needs standard output"},
      {{"encode", "safe.c", "--drop", "in,out"}, "'out' is not one of in, cnt"},
      {{"encode", "safe.c", "--cache=many"}, "--cache"},
      {{"encode", "safe.c", "--encoding", "space", "--tag"}, "--tag"},
      {{"check", "safe.c"}, "--proof is required"},
      {{"check", "safe.c", "--proof", "bug.c"}, "bug.c"},
  };
  for (const auto &[arguments, message] : cases) {
    const process::CommandResult result = runUnheap(arguments);
    EXPECT_TRUE(ends(result, 2, message));
    EXPECT_EQ(result.output, "");
  }
}

TEST_F(Commands, BadCIsRefusedWithItsPlace) {
  folder_.write("broken.c", "int main(void) {\n  return x;\n}\n");
  folder_.write("thread.c", "int pthread_create(); int main(void) {\n  pthread_create(0, 0, 0, 0);\n}\n");
  for (const char *command : {"verify", "encode"}) {
    EXPECT_TRUE(ends(runUnheap({command, "broken.c"}), 3, "broken.c:2:10: error: use of undeclared identifier"));
    EXPECT_TRUE(ends(runUnheap({command, "thread.c"}), 4, "thread.c:2:3: error:"));
  }
}

TEST_F(Commands, ABugComesWithEvidenceThatRuns) {
  const process::CommandResult result =
      runUnheap({"verify", "bug.c", "--json", "--harness", "harness.c", "--heap-graph", "heap.svg", "--witness",
                 "witness.yml", "--proof", "proof"});
  ASSERT_TRUE(ends(result, 10, "proof is not written"));
  const verify::Verdict verdict = verify::parseVerdict(result.output, "output");
  EXPECT_EQ(verdict.properties, ir::defaultProperties);
  EXPECT_EQ(verdict.violation->event.file, "bug.c");
  EXPECT_EQ(verdict.violation->event.line, 15U);
  EXPECT_EQ(verdict.violation->inputs, std::vector<Integer>{2});
  EXPECT_NE(folder_.read("heap.svg").find("<svg"), std::string::npos);
  EXPECT_NE(folder_.read("witness.yml").find("violation_sequence"), std::string::npos);
  EXPECT_FALSE(std::filesystem::exists("proof"));
  EXPECT_TRUE(ends(shell(R"(ulimit -c 0; cc -I"${0%/*}/../share/unheap/include" bug.c harness.c && ./a.out; exit $?)"),
                   128 + SIGABRT, "p->data == 2"));
}

TEST_F(Commands, AProofByShapesIsDrawn) {
  folder_.write("stack.c", R"(
    #include <stdlib.h>
    int __VERIFIER_nondet_int(void);
    struct plate { struct plate *below; };
    int main(void) {
      struct plate *top = NULL;
      while (__VERIFIER_nondet_int()) { struct plate *plate = malloc(sizeof *plate); plate->below = top; top = plate; }
      while (top) top = top->below;
    })");
  ASSERT_TRUE(ends(runUnheap({"verify", "stack.c", "--engine", "shape", "--heap-graph", "stack.svg"}), 0, "by shapes"));
  for (const char *word : {"<svg", "structure of plate", "below", "at loop 1 of main"})
    EXPECT_NE(folder_.read("stack.svg").find(word), std::string::npos) << word;
}

TEST_F(Commands, AProofIsSavedAndCheckedAgain) {
  ASSERT_TRUE(
      ends(runUnheap({"verify", "safe.c", "--property", "valid-deref", "--property=unreach-call", "--proof", "p"}), 0,
           "SAFE: unreach-call and valid-deref hold"));
  folder_.write("commented.c", "// A remark.\n" + folder_.read("safe.c"));
  folder_.write("saved on Windows", "\xEF\xBB\xBF" + folder_.read("p") + "\r\n");
  EXPECT_TRUE(ends(runUnheap({"check", "commented.c", "--proof", "saved on Windows"}), 0,
                   "SAFE: unreach-call and valid-deref hold"));
  EXPECT_TRUE(ends(runUnheap({"check", "bug.c", "--proof", "p"}), 1, "REJECTED"));
  EXPECT_TRUE(ends(runUnheap({"check", "safe.c", "--proof", "p", "--property", "valid-memcleanup"}), 1,
                   "does not prove valid-memcleanup"));
}

TEST_F(Commands, AnUnknownNamesEachCauseOnce) {
  folder_.write("open.c", "#include <assert.h>\nint outside(void);\nint main(void) { assert(outside()); }\n");
  const auto result = shell("$0 verify open.c --json | grep -o '\"reason\": *\"[^\"]*' | grep -o 'has no body'");
  EXPECT_EQ(result.output, "has no body\n");
}

TEST_F(Commands, InputOptionsReachTheFrontend) {
  folder_.write("a.c",
                "#include <unheap.h>\nint size(void);\nvoid test(void) { if (size() != SIZE) reach_error(); }\n");
  folder_.write("$(b) 'c'.c", "int size(void) { return sizeof(long); }\n");
  const Words common{"verify", "a.c", "--entry", "test", "$(b) 'c'.c"};
  const auto with = [&](Words more) {
    more.insert(more.begin(), common.begin(), common.end());
    return runUnheap(more);
  };
  EXPECT_TRUE(ends(with({"--", "-DSIZE=8"}), 0));
  EXPECT_TRUE(ends(with({"--data-model", "ILP32", "--", "-DSIZE=8"}), 10));
  EXPECT_TRUE(
      ends(runUnheap({"verify", "a.c", "--entry", "test", "--engine", "search", "--", "-DSIZE=8"}), 20, "size"));
  EXPECT_TRUE(ends(runUnheap({"verify", "a.c", "--entry", "test", "--assume-pure-externals", "--", "-DSIZE=8"}), 10));
  EXPECT_TRUE(ends(runUnheap({"verify", "safe.c", "--malloc-may-fail"}), 10, "valid-deref"));
}

TEST_F(Commands, ATaskIsCheckedForItsFirstProperty) {
  folder_.write("cleanup.prp", "CHECK( init(main()), LTL(G valid-memcleanup) )\r\n");
  folder_.write("task.yml",
                "format_version: '2.0'\ninput_files: safe.c\nproperties:\n  - property_file: cleanup.prp\n");
  EXPECT_TRUE(ends(runUnheap({"verify", "task.yml"}), 10, "UNSAFE: valid-memcleanup"));
  EXPECT_TRUE(ends(runUnheap({"verify", "task.yml", "--property", "unreach-call"}), 0, "SAFE: unreach-call holds"));
}

TEST_F(Commands, EncodeWritesTheSameBytesWhereverTheyGo) {
  const Words options{"encode", "--encoding", "RWf", "--cache", "safe.c", "--tag", "--target", "seahorn"};
  const process::CommandResult printed = runUnheap(options);
  ASSERT_TRUE(ends(printed, 0, "encoding RWf --cache --tag"));
  for (const char *path : {"out.c", "/dev/stdout"}) {
    Words arguments = options;
    arguments.insert(arguments.end(), {"-o", path});
    const process::CommandResult result = runUnheap(arguments);
    EXPECT_EQ(result.output.empty() ? folder_.read(path) : result.output, printed.output);
  }
  EXPECT_TRUE(ends(runUnheap({"encode", "safe.c", "--target", "chc"}), 0, "(set-logic HORN)"));
}

TEST_F(Commands, EachEncodingOptionChangesTheOutput) {
  const std::string plain = runUnheap({"encode", "safe.c", "--encoding=RW"}).output;
  for (const char *option :
       {"--encoding=R", "--cache=2", "--tag", "--scope-vars", "--drop=in,cnt", "--inputs=seed", "--no-merge"}) {
    const process::CommandResult result = runUnheap({"encode", "safe.c", option});
    EXPECT_TRUE(ends(result, 0));
    EXPECT_NE(result.output, plain) << option;
  }
}

TEST_F(Commands, EveryCommandShowsWarnings) {
  folder_.write("compile_commands.json", R"([{"directory": ".", "file": "bug.c", "command": "cc -c bug.c"}])");
  const std::string text = "safe.c is not listed in ./compile_commands.json";
  EXPECT_TRUE(ends(shell("$0 verify safe.c -p . --proof p"), 0, "  warning:     " + text));
  EXPECT_TRUE(ends(shell("$0 verify safe.c -p . --json"), 0,
                   R"("warnings":[{"file":"","line":0,"column":0,"message":")" + text));
  EXPECT_TRUE(ends(shell("$0 check safe.c -p . --proof p"), 0, text));
  EXPECT_TRUE(ends(shell("$0 encode safe.c -p . -o out.c"), 0, "unheap: warning: " + text));
  EXPECT_TRUE(ends(shell("$0 batch safe.c -p . --junit j.xml"), 0, "warning: " + text));
  EXPECT_TRUE(ends(shell("$0 batch safe.c -p ."), 0, "1 of 1 results have warnings"));
  EXPECT_TRUE(ends(shell("cat results/results.jsonl"), 0, text));
  EXPECT_TRUE(ends(shell("cat j.xml"), 0, text));
  EXPECT_TRUE(ends(shell("$0 batch safe.c -p . --encode-only --out encoded"), 0, "warning: " + text));
}

TEST_F(Commands, APropertyFileMeansOnlyTheCallThatItNames) {
  folder_.write("reach.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n");
  EXPECT_TRUE(ends(shell("$0 verify bug.c --property reach.prp"), 0, "the property file names only reach_error"));
  EXPECT_TRUE(ends(shell("$0 verify bug.c --property unreach-call"), 10));
}

TEST_F(Commands, ProgramsPastTheLimitsOnCallsAreRefused) {
  auto chain = [&](int length, int calls) {
    std::string source = "int n; void f0(void) { n = !n; }\n";
    for (int level = 1; level <= length; ++level) {
      source += "void f" + std::to_string(level) + "(void) {";
      for (int call = 0; call < calls; ++call)
        source += " f" + std::to_string(level - 1) + "();";
      source += " }\n";
    }
    folder_.write("calls.c", source + "int main(void) { f" + std::to_string(length) + "(); assert(n != 2); }");
    return shell("$0 verify calls.c");
  };
  EXPECT_TRUE(ends(chain(900, 1), 0));
  EXPECT_TRUE(ends(chain(1100, 1), 4, "nest deeper than the limit"));
  EXPECT_TRUE(ends(chain(40, 2), 4, "past the limit of 2000000 statements"));
}

} // namespace
} // namespace unheap::test
