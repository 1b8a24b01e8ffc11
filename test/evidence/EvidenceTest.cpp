#include "common/Source.h"
#include "common/TemporaryFolder.h"
#include "unheap/driver/evidence/Drawing.h"
#include "unheap/driver/evidence/Harness.h"
#include "unheap/system/Run.h"

#include <gtest/gtest.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::evidence {
namespace {

using ir::Property;

testing::AssertionResult contains(const std::string &text, const std::string &part) {
  if (text.find(part) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no '" << part << "' in:\n" << text;
}

constexpr const char *declarations = "void *malloc(__SIZE_TYPE__), free(void *), reach_error(void), assume(int);"
                                     "int nondet(void); struct node { int data; struct node *next; };";

/// A program saved as a file, and its counterexample.
class Bug {
public:
  Bug(const std::string &source, const interp::Inputs &inputs, ir::PropertySet properties = ir::defaultProperties,
      frontend::FrontendOptions options = {}, const std::string &fileName = "bug.c")
      : file_(folder_.write(fileName, declarations + source)), entry_(options.entry) {
    options.files = {file_};
    options.clangArguments = {"-w"};
    options.clearDeadPointers = properties.contains(Property::ValidMemtrack);
    program = frontend::translate(options, llvm::errs());
    found = replay(program, properties, inputs).counterexample.value();
  }

  /// `line: text` for each step.
  std::string steps() const {
    std::string text;
    for (const TraceStep &step : found.trace)
      text += std::to_string(step.location.line) + ": " + step.text + "\n";
    return text;
  }

  Harness harness() const { return makeHarness(program, found, entry_); }

  /// What the compiled program prints as it fails.
  std::string nativeFailure() const {
    Harness made = harness();
    std::vector<std::string> command{
        "cc", "-w", "-fsanitize=address", file_, folder_.write("harness.c", made.text), "-o", folder_.pathOf("a.out")};
    command.insert(command.end(), made.compilerArguments.begin(), made.compilerArguments.end());
    if (process::CommandResult compiled = process::run({command}); !compiled.exit.succeeded())
      return "does not compile: " + compiled.errors;
    process::CommandResult ran =
        process::run({.arguments = {folder_.pathOf("a.out")}, .environment = {{"ASAN_OPTIONS", "symbolize=0"}}});
    return ran.exit.succeeded() ? "does not fail" : ran.errors;
  }

  ir::Program program;
  Counterexample found;

private:
  test::TemporaryFolder folder_;
  std::string file_;
  std::string entry_;
};

constexpr const char *useAfterFree = R"(
int last(struct node *p) { return p->next->data; }
int main(void) {
  struct node *head = 0;
  while (nondet()) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->data = nondet();
    fresh->next = head;
    head = fresh;
  }
  if (!head || !head->next) return 0;
  if (head->data > 100) free(head->next);
  return last(head);
})";

const interp::Inputs &longWayToUseAfterFree() {
  static const interp::Inputs inputs{{7, -5, 9, 33, 4, 1000, 8, 31, 3, 99999, 0}, {}};
  return inputs;
}

TEST(Replay, RefusesWhatIsNoCounterexample) {
  auto rejectionOf = [](const std::string &body) {
    Replay result =
        replay(test::programOf("int main(void) { " + body + " }"), ir::defaultProperties, {{INT32_MAX}, {}});
    return result.counterexample ? "accepted" : result.rejection;
  };
  EXPECT_TRUE(contains(rejectionOf("nondet();"), "without a violation"));
  EXPECT_TRUE(contains(rejectionOf("if (nondet() + 1) reach_error();"), "overflows"));
  EXPECT_TRUE(contains(rejectionOf("extern int outside; if (outside != 12345) reach_error();"), "not modelled"));
}

TEST(Replay, ShrinksAndExplainsInTheUsersNames) {
  Bug bug(useAfterFree, longWayToUseAfterFree());
  EXPECT_TRUE(bug.found.inputs.values == (std::vector<Integer>{1, 0, 1, 101, 0}));
  EXPECT_EQ(bug.found.function, "last");
  EXPECT_EQ(bug.steps(), "5: nondet() returns 1\n"
                         "6: block #1 is allocated with 16 bytes\n"
                         "7: nondet() returns 0\n"
                         "5: nondet() returns 1\n"
                         "7: nondet() returns 101\n"
                         "5: nondet() returns 0\n"
                         "12: head->data > 100 (head->data = 101)\n"
                         "12: block #1 is freed\n"
                         "13: calls last\n"
                         "2: use after free: read of 4 bytes at offset 0 of a block of 16 bytes\n");
  EXPECT_TRUE(contains(showTrace(bug.program, bug.found), "| struct node *fresh = malloc(sizeof *fresh);"));
}

TEST(Replay, ALongRunHasAShortTrace) {
  Bug bug("int main(void) { int n = nondet(), i = 0; while (i < n) i++; if (i >= 500) reach_error(); }", {{9000}, {}});
  EXPECT_TRUE(bug.found.inputs.values == std::vector<Integer>{500});
  EXPECT_LT(bug.found.trace.size(), 25U);
  EXPECT_TRUE(contains(bug.steps(), "more inputs and branches"));
}

TEST(Replay, ALeakTakesNoInputsFromAfterTheLoss) {
  Bug bug("int main(void) {\n void *p = malloc(4);\n if (nondet()) p = 0;\n while (nondet()) {} free(p); }",
          {{5, 1, 1}, {}}, {Property::ValidMemtrack});
  EXPECT_EQ(bug.found.draws.size(), 1U);
  EXPECT_EQ(bug.found.violation.location.line, 3U);
  EXPECT_TRUE(contains(bug.steps(), "2: block #1 is allocated"));
  EXPECT_TRUE(contains(bug.nativeFailure(), "Direct leak of 4 byte"));
}

TEST(Harness, MakesTheCompiledProgramFail) {
  Bug bug(useAfterFree, longWayToUseAfterFree(), ir::defaultProperties, {}, "odd*.c");
  EXPECT_TRUE(contains(bug.nativeFailure(), "heap-use-after-free"));
  EXPECT_TRUE(bug.harness().warnings.empty());
}

TEST(Harness, SetsInputsOfEveryType) {
  Bug bug(R"(long long nondet_long(void); unsigned long nondet_ulong(void); float nondet_float(void);
    void *nondet_pointer(void); _Bool nondet_unused(void);
    int main(int count) {
      union { float f; int i; } u = {nondet_float()};
      assume(count == 42 && u.i == 0x3fc00000);
      assume(nondet_long() == -9223372036854775807LL - 1);
      assume(nondet_ulong() == -1UL);
      assume(nondet_pointer() != 0);
      reach_error();
      return nondet_unused();
    })",
          {{42, 0x3fc00000, INT64_MIN, UINT64_MAX, 1}, {}});
  EXPECT_TRUE(contains(bug.steps(), "count is 42"));
  EXPECT_TRUE(contains(bug.steps(), "nondet_float() returns 1.5"));
  EXPECT_TRUE(contains(bug.nativeFailure(), "reach_error is called"));
}

TEST(Harness, CallsTheEntryFunctionAndFailsAnAllocation) {
  Bug bug("void put(void *unused, long key) { int *a = malloc(4), *b = malloc(4); if (a && key == 1L << 40) *b = 0; }",
          {{Integer{1} << 40U, 0, 1}, {}}, ir::defaultProperties, {.entry = "put", .mallocMayFail = true});
  EXPECT_TRUE(contains(bug.steps(), "malloc() fails"));
  EXPECT_TRUE(contains(bug.nativeFailure(), "SEGV"));
}

TEST(Harness, ShowsOverflowsAndBlocksThatAreNeverFreed) {
  Bug overflow("int main(void) { int x = nondet(); x = x + 5; return x == 1; }", {{INT32_MAX}, {}},
               {Property::NoOverflow});
  EXPECT_TRUE(contains(overflow.nativeFailure(), "2147483643 + 5"));
  Bug kept("void *kept; int main(void) { kept = malloc(3); }", {}, {Property::ValidMemcleanup});
  EXPECT_TRUE(contains(kept.nativeFailure(), "Direct leak of 3 byte"));
}

TEST(Harness, SetsTheResultsOfOtherFunctions) {
  Bug bug("int rand(void), pause(int); int main(void) { if (rand() == 5) if (pause(1) == 6) reach_error(); }",
          {{5, 6}, {}}, ir::defaultProperties, {.assumePureExternals = true});
  EXPECT_TRUE(contains(bug.nativeFailure(), "reach_error is called"));
}

TEST(Harness, ShowsAnAccessToAnEmptyBlock) {
  Bug bug("int main(void) { int n = nondet(); char *p = malloc(n); p[n] = 0; }", {{5}, {}});
  EXPECT_TRUE(bug.found.accessesEmptyBlock);
  EXPECT_TRUE(contains(bug.nativeFailure(), "WRITE of size 1"));
}

TEST(Harness, SaysWhatItCannotSet) {
  Bug bug("int main(void) { int *p = malloc(4); if (*p == 3) reach_error(); }", {{}, {3}});
  EXPECT_TRUE(contains(bug.harness().warnings.at(0), "uninitialised memory"));
  EXPECT_TRUE(contains(showTrace(bug.program, bug.found), "uninitialised memory"));
}

TEST(Drawing, ShowsTheHeapAtTheViolation) {
  HeapGraph graph = Bug(useAfterFree, longWayToUseAfterFree()).found.heap;
  const HeapGraph::Slot &variable = graph.nodes.at(0).slots.at(0);
  EXPECT_EQ(variable.name, "p");
  const HeapGraph::Node &head = graph.nodes.at(variable.target.value());
  EXPECT_EQ(head.slots.at(0).name + " = " + head.slots.at(0).value, "data = 101");
  const HeapGraph::Node &freed = graph.nodes.at(head.slots.at(1).target.value());
  EXPECT_TRUE(freed.isDead && freed.isCulprit);
  EXPECT_TRUE(contains(freed.note, "freed at line 12"));
}

TEST(Drawing, UsersTextStaysText) {
  HeapGraph graph{"a<script>&.c", {{"<b>", "\"", {{"x<y", "1&2", 0}}}}};
  for (const std::string &drawing : {toSvg(graph), toGraphviz(graph)}) {
    EXPECT_TRUE(contains(drawing, "a&#60;script&#62;&#38;.c"));
    EXPECT_TRUE(contains(drawing, "x&#60;y"));
  }
}

} // namespace
} // namespace unheap::evidence
