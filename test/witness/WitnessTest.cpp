#include "unheap/driver/witness/Witness.h"

#include "common/TemporaryFolder.h"
#include "unheap/frontend/Frontend.h"
#include "unheap/support/Digest.h"

#include <gmock/gmock.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::witness {
namespace {

using ir::Property;
using testing::HasSubstr;
using testing::Not;

constexpr const char *declarations = "void reach_error(void), *malloc(__SIZE_TYPE__); int __VERIFIER_nondet_int(void); "
                                     "unsigned long __VERIFIER_nondet_ulong(void);\n";

class Witnesses : public testing::Test {
protected:
  /// The witness of a run of `body`, which starts in line 2.
  Witness witnessOf(const std::string &body, ir::PropertySet properties, std::vector<Integer> inputs,
                    const std::string &path = "w.yml") {
    source = declarations + body;
    file = folder.write("a <&> \"b\".c", source);
    const ir::Program program = frontend::translate(
        {.files = {file}, .clangArguments = {"-w"}, .clearDeadPointers = properties.contains(Property::ValidMemtrack)},
        llvm::errs());
    const evidence::Replay replay = evidence::replay(program, properties, {std::move(inputs)});
    return makeWitness(program, replay.counterexample.value(), {path, {file}, {properties}, "1.2"});
  }

  /// The waypoints of a witness in format 2.0, without their layout.
  static std::string waypointsOf(const Witness &witness) {
    std::string result;
    std::istringstream lines(witness.text.substr(witness.text.find("content:")));
    for (std::string key, value; lines >> key && std::getline(lines, value);)
      if (key == "type:" || key == "line:" || key == "column:" || key == "value:")
        result += value;
    return result;
  }

  test::TemporaryFolder folder;
  std::string source, file;
};

constexpr const char *twoDraws = R"(int main(void) {
  if (__VERIFIER_nondet_int() == -5 && __VERIFIER_nondet_ulong( ) == -1UL) reach_error();
})";

TEST_F(Witnesses, FollowEachNondetCallToTheTarget) {
  const Witness witness = witnessOf(twoDraws, {Property::UnreachCall}, {-5, powerOfTwo(64) - 1});
  EXPECT_EQ(waypointsOf(witness), " function_return 3 29 '\\result == -5'"
                                  " function_return 3 65 '\\result == 18446744073709551615ULL'"
                                  " target 3 76");
  EXPECT_THAT(witness.text, HasSubstr("a <&> \\\"b\\\".c\": \"" + digestOf(source)));
  EXPECT_THAT(witness.text, HasSubstr("specification: \"CHECK( init(main()), LTL(G ! call(reach_error())) )\"\n"));
  EXPECT_THAT(witness.warnings, testing::IsEmpty());
}

TEST_F(Witnesses, TheTargetIsTheStartOfAStatementOrFullExpression) {
  auto targetOf = [&](const std::string &statement) {
    return waypointsOf(witnessOf("int *p, x; int main(void) {\n" + statement + "\n}", {Property::ValidDeref}, {}));
  };
  EXPECT_EQ(targetOf("x = 1; x = ';' + /* { */\n  (x ? 0 : 1) + *p;"), " target 3 8");
  EXPECT_EQ(targetOf("if (x) x++; else while (1 + *p) {}"), " target 3 25");
  EXPECT_EQ(targetOf("for (x = 0; x < 2; x++) again: return x + *p;"), " target 3 32");
  EXPECT_EQ(targetOf("x = 1; int a[2][1] = {{1}, {*p}};"), " target 3 8");
  EXPECT_EQ(targetOf("x = 1; struct { int n : 3; } s = {1}, t = {.n = *p};"), " target 3 8");
  EXPECT_EQ(targetOf("if (!x) x = (int[]){1, 2}[0] + (int){*p};"), " target 3 9");
  EXPECT_EQ(targetOf("x = 1; x = ({ x++; 1; }) + _Generic(x, int: *p);"), " target 3 8");
  EXPECT_EQ(targetOf("x = ({ x++; 1 + *p; });"), " target 3 13");
}

TEST_F(Witnesses, ColumnsCountCharacters) {
  EXPECT_EQ(waypointsOf(witnessOf("int main(void) {\n/* é€ */ if (__VERIFIER_nondet_int()) reach_error(); }",
                                  {Property::UnreachCall}, {1})),
            " function_return 3 36 '\\result == 1' target 3 39");
}

TEST_F(Witnesses, SayThatAnAssertionIsNotTheCompetitionsProperty) {
  EXPECT_THAT(witnessOf("int main(void) { assert(0); }", {Property::UnreachCall}, {}).warnings,
              testing::ElementsAre(HasSubstr("does not call")));
}

TEST_F(Witnesses, GraphMlIsChosenByTheExtension) {
  const Witness witness = witnessOf(twoDraws, ir::defaultProperties, {-5, powerOfTwo(64) - 1}, "w.GraphML");
  EXPECT_EQ(witness.path, "w.GraphML");
  EXPECT_THAT(witness.text, HasSubstr("<data key=\"assumption\">\\result == -5;</data>"));
  EXPECT_THAT(witness.text, HasSubstr("<node id=\"N3\"><data key=\"violation\">true</data></node>"));
  EXPECT_THAT(witness.text, HasSubstr("a &#60;&#38;&#62; &#34;b&#34;.c</data>"));
  EXPECT_THAT(witness.text, Not(HasSubstr("valid-deref")));
}

TEST_F(Witnesses, ALeakNeedsGraphMl) {
  const Witness witness = witnessOf("int main(void) { void *p = malloc(1); p = 0; }", task::memorySafety, {});
  EXPECT_EQ(witness.path, "w.graphml");
  EXPECT_THAT(witness.text, HasSubstr("LTL(G valid-memtrack)"));
  EXPECT_THAT(witness.warnings, testing::ElementsAre(HasSubstr("cannot express")));
  EXPECT_THAT(possiblePaths("w.yml", task::memorySafety), testing::ElementsAre("w.yml", "w.graphml"));
  EXPECT_THAT(possiblePaths("w.yml", ir::defaultProperties), testing::ElementsAre("w.yml"));
}

TEST_F(Witnesses, ACallInAMacroHasNoColumn) {
  const Witness witness = witnessOf("#define DRAW __VERIFIER_nondet_int()\nint main(void) { if (DRAW) reach_error(); }",
                                    {Property::UnreachCall}, {1});
  EXPECT_EQ(waypointsOf(witness), " function_return 3 '\\result == 1' target 3 28");
  EXPECT_THAT(witness.warnings, testing::ElementsAre(HasSubstr("preprocessed")));
}

TEST_F(Witnesses, SayWhatTheyCannotFix) {
  const Witness witness = witnessOf("int main(int n) { if (n == 4) reach_error(); }", {Property::UnreachCall}, {4});
  EXPECT_EQ(waypointsOf(witness), " target 2 31");
  EXPECT_THAT(witness.warnings, testing::ElementsAre(HasSubstr("a validator must find")));
}

} // namespace
} // namespace unheap::witness
