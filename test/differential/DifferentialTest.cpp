#include "Comparison.h"
#include "Generator.h"

#include <gtest/gtest.h>
#include <llvm/ADT/STLExtras.h>

namespace unheap::differential {
namespace {

TEST(Differential, ASeedDecidesTheProgram) {
  EXPECT_EQ(generate(12).text, generate(12).text);
  EXPECT_NE(generate(12).text, generate(19).text);
}

TEST(Differential, NativeRunsTheInterpreterAndTheEnginesAgree) {
  Tally tally;
  compare(0, 77, 0.05, tally);
  for (const Finding &finding : llvm::concat<Finding>(tally.disagreements, tally.failures))
    ADD_FAILURE() << "seed " << finding.seed << ": " << finding.text << '\n' << programFor(finding.seed).text;
  EXPECT_GT(tally.counts["programs with a confirmed bug"], 10U);
  EXPECT_GT(tally.counts["programs with no known bug"], 10U);
  EXPECT_GT(tally.counts["native runs"], 150U);
}

} // namespace
} // namespace unheap::differential
