// Other tools confirm the conditions of true proofs, and refute those of false ones.
#include "cli/Session.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace unheap::test {
namespace {

using Answers = std::set<std::string>;

class Handover : public Session {
protected:
  /// The different lines that a tool prints about what `unheap encode` writes with these arguments.
  static Answers answersOf(const std::string &tool, const std::string &file, const std::string &arguments) {
    EXPECT_TRUE(ends(shell("$0 encode -o " + file + " " + arguments), 0));
    std::string output = shell(tool + " " + file).output;
    Answers answers;
    for (llvm::StringRef line : llvm::split(llvm::StringRef(output).trim(), '\n'))
      answers.insert(line.str());
    return answers;
  }

  static Answers answersOfCvc5(const std::string &arguments) {
    return answersOf("cvc5", "conditions.smt2", "--target smt " + arguments);
  }
};

std::vector<std::string> craftedPrograms() {
  std::vector<std::string> names;
  for (const auto &entry : std::filesystem::directory_iterator(sourceDirectory() / "benchmarks/crafted"))
    if (entry.path().stem().extension() == ".safe")
      names.push_back(entry.path().stem().stem());
  std::ranges::sort(names);
  return names;
}

std::string testNameOf(const testing::TestParamInfo<std::string> &test) {
  std::string name = test.param;
  std::ranges::replace(name, '-', '_');
  return name;
}

struct CraftedProof : Handover, testing::WithParamInterface<std::string> {};

TEST_P(CraftedProof, IsConfirmedByCvc5AndRefutedOnTheBuggyTwin) {
  for (const char *kind : {".safe.c", ".unsafe.c"})
    std::filesystem::copy(sourceDirectory() / "benchmarks/crafted" / (GetParam() + kind), std::string("list") + kind);
  ASSERT_TRUE(ends(shell("$0 verify list.safe.c --timeout 120 --proof list.proof"), 0));
  EXPECT_EQ(answersOfCvc5("list.safe.c --proof list.proof"), Answers{"unsat"});
  // A twin may lack a variable or a loop that the proof names, and then has no conditions to refute.
  if (!ends(shell("$0 encode list.unsafe.c --proof list.proof --target smt"), 2, "the proof"))
    EXPECT_TRUE(answersOfCvc5("list.unsafe.c --proof list.proof").contains("sat"));
}

INSTANTIATE_TEST_SUITE_P(, CraftedProof, testing::ValuesIn(craftedPrograms()), testNameOf);

struct ProofOfEachKind : Handover, testing::WithParamInterface<std::string> {
  ProofOfEachKind() { std::filesystem::copy(sourceDirectory() / "test/stored/v1", "v1"); }

  static std::string argumentsWith(const std::string &definition) {
    return "v1/" + GetParam() + ".c --proof v1/" + GetParam() + ".proof -- " + definition;
  }
};

TEST_P(ProofOfEachKind, IsToldFromItsTwinByCvc5) {
  EXPECT_EQ(answersOfCvc5(argumentsWith("-DBUG=0")), Answers{"unsat"});
  EXPECT_TRUE(answersOfCvc5(argumentsWith("-DBUG=1")).contains("sat"));
}

TEST_P(ProofOfEachKind, IsToldFromItsTwinBySeaHorn) {
  if (!ends(shell("command -v sea"), 0))
    GTEST_SKIP() << "the outside verifier sea is not on PATH";
  EXPECT_TRUE(answersOf("sea pf --inline", "safe.c", "--target seahorn " + argumentsWith("-DBUG=0")).contains("unsat"));
  EXPECT_TRUE(answersOf("sea pf --inline", "bug.c", "--target seahorn " + argumentsWith("-DBUG=1")).contains("sat"));
}

INSTANTIATE_TEST_SUITE_P(, ProofOfEachKind,
                         testing::Values("bound", "horn", "invariants", "owners", "ghosts", "blocks"), testNameOf);

TEST_F(Handover, PassesOnBitOperationsAndTheBranchesThatABoundLeavesOut) {
  folder_.write("bits.c", R"(#include <assert.h>
    unsigned char nondet_uchar(void);
    int main(void) {
      unsigned char a = nondet_uchar(), b = nondet_uchar();
      for (int round = 0; round < 2; round++)
        if (a + b == 8 && a - b == 2 && (a & b) != 1 + BUG) { assert(round == 0); if (a == 9) return 0; }
    })");
  ASSERT_TRUE(ends(shell("$0 verify bits.c --engine search --jobs 1 --proof bits.proof -- -DBUG=0"), 0));
  EXPECT_TRUE(
      ends(shell("$0 encode bits.c --proof bits.proof --target smt -- -DBUG=0"), 0, "a branch that was left out"));
  EXPECT_EQ(answersOfCvc5("bits.c --proof bits.proof -- -DBUG=0"), Answers{"unsat"});
  EXPECT_TRUE(answersOfCvc5("bits.c --proof bits.proof -- -DBUG=1").contains("sat"));
}

TEST_F(Handover, RefusesOptionsThatDoNotGoTogether) {
  ASSERT_TRUE(ends(shell("$0 verify safe.c --proof safe.proof && cp safe.proof kept"), 0));
  EXPECT_TRUE(ends(shell("$0 encode safe.c --target smt"), 2, "needs --proof"));
  EXPECT_TRUE(ends(shell("$0 encode safe.c --target chc --proof safe.proof"), 2, "smt, seahorn or tricera"));
  EXPECT_TRUE(ends(shell("$0 encode safe.c --tag --proof safe.proof"), 2, "no encoding"));
  EXPECT_TRUE(ends(shell("$0 encode safe.c --proof safe.proof -o safe.proof"), 2));
  EXPECT_EQ(folder_.read("safe.proof"), folder_.read("kept"));
}

} // namespace
} // namespace unheap::test
