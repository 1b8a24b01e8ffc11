#include "unheap/ir/Cfg.h"
#include "unheap/ir/Liveness.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>

namespace unheap::ir {
namespace {

struct Sketch : testing::Test {
  Sketch() { program.start = program.functions.add({.name = "main"}); }

  Program program;
  VarId x = program.addVariable("x", Type::unbounded(), Role::User);
  VarId y = program.addVariable("y", Type::unbounded(), Role::User);
  LabelId first = program.labels.add("first");
  LabelId second = program.labels.add("second");
  Expr positive = less(constant(0), program.ref(x));
};

TEST_F(Sketch, OnlyWhatIsReadBeforeItIsSetIsLive) {
  program.body() = {
      Loop{{If{!positive, {Break{}}}, Assign{y, constant(1)}, Assign{x, program.ref(x) - program.ref(y)}}}};
  Cfg cfg(program.body());
  ASSERT_EQ(cfg.loopHeads().size(), 1U);
  EXPECT_FALSE(cfg[Cfg::entry].isLoopHead);
  EXPECT_EQ(liveVariables(program, cfg)[cfg.loopHeads()[0]], std::vector{x});
}

TEST_F(Sketch, LivenessLeavesOutAVariableBeforeItsFirstNode) {
  program.body() = {Loop{{Assume{less(program.ref(x), program.ref(y))}}}};
  Cfg cfg(program.body());
  NodeId head = cfg.loopHeads().at(0);
  Table<VarId, NodeId> firstNodes(program.variables.size(), Cfg::entry);
  firstNodes[y] = head;
  Liveness liveness = findLiveness(program, cfg, {.firstNodes = firstNodes});
  EXPECT_TRUE(llvm::equal(liveness.onEntry[Cfg::entry], std::vector{x}));
  EXPECT_TRUE(llvm::equal(liveness.onEntry[head], std::vector{x, y}));
}

TEST_F(Sketch, LivenessNamesAVariableForWhichTheStepsRanOut) {
  program.body() = Block(300, If{positive, {Havoc{y}}});
  EXPECT_EQ(findLiveness(program, Cfg(program.body()), {.steps = 0}).unfinished, std::vector{x});
  EXPECT_TRUE(findLiveness(program, Cfg(program.body())).unfinished.empty());
}

TEST_F(Sketch, ACycleWithTwoEntriesHasAHead) {
  program.body() = {If{positive, {Goto{second}}}, Label{first}, Havoc{x}, Label{second}, Havoc{y}, Goto{first}};
  EXPECT_EQ(Cfg(program.body()).loopHeads().size(), 1U);
}

TEST_F(Sketch, ALoopAfterTheEndIsNoPartOfTheGraph) {
  program.body() = {Stop{}, Loop{}};
  EXPECT_EQ(Cfg(program.body()).size(), 1U);
}

TEST_F(Sketch, IllFormedProgramsAreInternalErrors) {
  program.body() = {Label{first}, Assume{positive}, Goto{first}};
  EXPECT_NO_THROW(checkWellFormed(program, "the test"));
  for (const Block &body : std::vector<Block>{{Goto{first}},
                                              {Label{first}, Label{first}},
                                              {Break{}},
                                              {Assume{program.ref(x)}},
                                              {Assign{x, nullPointer()}},
                                              {AssertTracked{}}}) {
    program.body() = body;
    EXPECT_THROW(checkWellFormed(program, "the test"), Error);
  }
}

} // namespace
} // namespace unheap::ir
