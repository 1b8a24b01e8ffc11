// Only "unsatisfiable" lets a goal pass.
#include "unheap/kernel/smt/Solver.h"
#include "unheap/kernel/check/Checker.h"

#include <gtest/gtest.h>

namespace unheap::check {
namespace {

using namespace ir;

struct Goals : testing::Test {
  Expr x = variable(VarId{0}, Type::unbounded()), y = variable(VarId{1}, Type::unbounded());
};

TEST_F(Goals, ShareTheirQuerysPremisesAndNothingElse) {
  Query first{{less(x, constant(0))}, {{equal(x, constant(0)), "zero"}, {equal(x, constant(1)), "one"}}};
  EXPECT_EQ(decide({{first}}).rejection, std::nullopt);
  EXPECT_EQ(decide({{first, {{}, {{equal(x, constant(0)), "alone"}}}}}).rejection, "alone");
  first.goals.push_back({equal(x, constant(-1)), "after two that cannot hold"});
  EXPECT_EQ(decide({{first}}).rejection, "after two that cannot hold");
}

TEST_F(Goals, FailWhenTheSolverDoesNotKnow) {
  Expr z = variable(VarId{2}, Type::unbounded());
  Query fermat{{less(constant(0), x), less(constant(0), y)},
               {{equal(x * x * x + y * y * y, z * z * z), "it is false"}}};
  EXPECT_EQ(decide({{fermat}}, /*work=*/10'000).rejection, "it is false, or is too hard for the solver");
}

TEST_F(Goals, TakeNoRangeFromAVariablesType) {
  smt::Solver solver;
  Expr byte = variable(VarId{0}, Type::machine(8, false));
  EXPECT_EQ(solver.check({equal(byte, y), less(constant(255), y)}), smt::Result::Satisfiable);
  solver.add(inRange(byte.type(), byte));
  EXPECT_EQ(solver.check({equal(byte, y), less(constant(255), y)}), smt::Result::Unsatisfiable);
}

} // namespace
} // namespace unheap::check
