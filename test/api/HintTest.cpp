#include "Workshop.h"

namespace unheap::test {
namespace {

class Hints : public Workshop {
protected:
  Hints() { std::filesystem::copy(std::filesystem::path(sourceDirectory()) / "examples/squares.c", "squares.c"); }

  static bool wasProvedFromHints(const verify::Verdict &verdict) {
    return std::ranges::any_of(verdict.tried, [](const verify::Trial &trial) {
      return trial.description == "invariants from hints" && trial.result == "found it safe";
    });
  }
};

TEST_F(Hints, GiveAProofThatIsChecked) {
  EXPECT_TRUE(wasProvedFromHints(verdictOf("squares.c --proof p")));
  EXPECT_TRUE(ends(shell("sed -i '/loop invariant/d' squares.c && \"$0\"-check squares.c --proof p"), 0));
}

TEST_F(Hints, AreNeverTrusted) {
  program("int main(void) { int i = 0;\n/*@ loop invariant i < 7; loop invariant \\false; */\nwhile (any()) "
          "i++;\nassert(i < 9); }");
  const verify::Verdict verdict = verdictOf("p.c");
  EXPECT_EQ(verdict.outcome, verify::Outcome::Unsafe);
  ASSERT_EQ(verdict.falseHints.size(), 2U);
  EXPECT_THAT(eventText(verdict.falseHints[0].place), HasSubstr("p.c:3:5: the hint 'i < 7' is false on arrival 8"));
  EXPECT_EQ(verdict.falseHints[0].inputs.size(), 7U);
  program("int main(void) { int i = any(), n = 0;\n/*@ loop invariant i % 100003 != 77777; */\nwhile (any()) n++;\n"
          "assert(i % 100003 != 77777 || i < 200000); }");
  EXPECT_EQ(verdictOf("p.c").outcome, verify::Outcome::Unsafe);
}

TEST_F(Hints, MayBePostconditions) {
  program("/*@ requires n >= 0; ensures \\result == FACTOR * n * n; */\n"
          "int square(int n) { return n == 0 ? 0 : square(n - 1) + 2 * n - 1; }\n"
          "int main(void) { int n = any(); assume(0 <= n && n <= 1000); assert(square(n) <= 1000000); }");
  const verify::Verdict verdict = verdictOf("p.c --engine learn -- -DFACTOR=1");
  EXPECT_TRUE(wasProvedFromHints(verdict) && verdict.warnings.empty()) << toText(verdict);
  EXPECT_EQ(verdictOf("p.c --timeout 2 -- -DFACTOR=2").falseHints.size(), 1U);
}

TEST_F(Hints, ThatDoNotParseAreErrorsWithAPlace) {
  for (const char *clause : {"i <", "nobody > 0"}) {
    program(std::string("int main(void) { int i = 0;\n/*@ loop invariant ") + clause + "; */\nwhile (any()) i++; }");
    EXPECT_TRUE(ends(unheap("verify p.c"), 3, "p.c:3:5: error: in this annotation")) << clause;
  }
}

TEST_F(Hints, ComeFromAProofThatNoLongerFits) {
  ASSERT_TRUE(ends(unheap("verify squares.c --proof p && sed -i '/loop invariant/d' squares.c"), 0));
  EXPECT_EQ(verdictOf("squares.c --start-from p").engine, "saved");
  ASSERT_TRUE(ends(
      shell("sed -i 's/    assert(p->index > 1000/    assert(p->index >= 0), assert(p->index > 1000/' squares.c"), 0));
  ASSERT_TRUE(ends(unheap("check squares.c --proof p"), 1));
  EXPECT_TRUE(wasProvedFromHints(verdictOf("squares.c --proof p")));
  EXPECT_TRUE(ends(unheap("check squares.c --proof p"), 0));
  ASSERT_TRUE(ends(shell("sed -i 's/<= 1000000/<= 100/' squares.c"), 0));
  EXPECT_TRUE(ends(unheap("verify squares.c --proof p"), 10));
}

} // namespace
} // namespace unheap::test
