#include "common/RandomExpr.h"
#include "unheap/ir/Interval.h"
#include "unheap/ir/Printer.h"
#include "unheap/ir/Sums.h"
#include "unheap/kernel/proof/Formula.h"
#include "unheap/kernel/smt/Solver.h"

#include <gtest/gtest.h>

namespace unheap::ir {
namespace {

using test::RandomExpr;

Expr folded(const Expr &expr) {
  std::vector<Expr> operands;
  for (const Expr &operand : expr.operands())
    operands.push_back(folded(operand));
  return withOperands(expr, operands);
}

std::string spelt(const Expr &expr) {
  return toText(expr,
                [](const Expr &leaf, const auto &) { return std::string(1, static_cast<char>('a' + leaf.symbol())); });
}

Expr named(unsigned index) { return variable(static_cast<VarId>(index), RandomExpr::variableType); }

TEST(Integer, ReadsWhatItWritesUpToTheEndsOfItsRange) {
  Integer largest = powerOfTwo(126) - 1 + powerOfTwo(126);
  for (Integer value : {Integer{0}, Integer{-7}, largest, -largest - 1})
    EXPECT_TRUE(parseInteger(toString(value)) == value) << toString(value);
  for (const char *text : {"", "-", "1x", " 1", "170141183460469231731687303715884105728"})
    EXPECT_FALSE(parseInteger(text)) << text;
}

TEST(Expr, DividesAsCDoesOrRoundsDown) {
  EXPECT_TRUE(divide(constant(-7), constant(2)).isConstant(-3));
  EXPECT_TRUE(remainder(constant(-7), constant(2)).isConstant(-1));
  EXPECT_TRUE(floorDivide(constant(-7), constant(2)).isConstant(-4));
  EXPECT_TRUE(modulo(constant(-7), constant(2)).isConstant(1));
}

TEST(Expr, WrapsAProductBeyond128Bits) {
  Type u64 = Type::machine(64, false);
  EXPECT_TRUE(wrap(u64, constant(u64.max()) * constant(u64.max())).isConstant(1));
}

TEST(Expr, SubstitutionIsSimultaneous) {
  auto increment = [](VarId id) { return std::optional(named(indexOf(id)) + constant(1)); };
  EXPECT_EQ(spelt(substitute(named(0) - constant(1), increment)), "a");
}

TEST(Expr, LikeTermsAreCollectedAcrossWrapsThatAreWideEnough) {
  Type u8 = Type::machine(8, false), u4 = Type::machine(4, false);
  Expr a = named(0), b = named(1), inner = wrap(u8, a + b);
  EXPECT_EQ(collectLikeTerms(a + b - a * constant(3)), a * constant(-2) + b);
  EXPECT_EQ(collectLikeTerms(wrap(u8, inner + a)), wrap(u8, a * constant(2) + b));
  for (const Expr &kept : {inner + a, wrap(u8, wrap(u4, a + b) + a), wrap(u8, inner + named(2))})
    EXPECT_EQ(collectLikeTerms(kept), kept) << spelt(kept);
}

TEST(Expr, ASharedNodeCountsEachTimeItOccurs) {
  Expr sum = named(0) + named(1), square = sum * sum;
  EXPECT_TRUE(hasAtMostNodes(square, 7));
  EXPECT_FALSE(hasAtMostNodes(square, 6));
}

TEST(Expr, FoldingKeepsTheValueAndBoundsContainIt) {
  for (unsigned seed = 0; seed < 4000; ++seed) {
    RandomExpr random(seed);
    Expr expr = random.integer(1 + seed % 4), simpler = collectLikeTerms(folded(expr));
    for (int round = 0; round < 8; ++round) {
      std::vector<Integer> values = random.values();
      Integer value = test::valueOf(expr, values);
      ASSERT_TRUE(value == test::valueOf(simpler, values)) << spelt(expr) << " became " << spelt(simpler);
      std::optional<Interval> bounds = boundsOf(expr);
      ASSERT_TRUE(!bounds || (bounds->low <= value && value <= bounds->high)) << spelt(expr);
    }
  }
}

TEST(Interval, HoldsEveryResultOfAnOperation) {
  const std::vector<Integer> values{-powerOfTwo(62), -7, -1, 0, 1, 3, 64, powerOfTwo(62)};
  std::vector<std::pair<Integer, Interval>> members;
  for (Integer value : values)
    for (Integer other : {-Interval::infinity, -powerOfTwo(90), Integer{-2}, Integer{0}, value, Interval::infinity})
      members.emplace_back(value, join(Interval::of(value), Interval::of(other)));
  const Type type = Type::machine(64, true);
  for (auto [a, left] : members) {
    for (auto [b, right] : members) {
      for (std::size_t index = indexOf(Op::Add); index <= indexOf(Op::Wrap); ++index) {
        auto op = static_cast<Op>(index);
        Interval result = Interval::of(applyOperation(op, type, a, b));
        ASSERT_TRUE(result.isWithin(rangeOfOperation(op, type, left, right)))
            << index << ' ' << toString(a) << ' ' << toString(b);
      }
      for (Op op : {Op::Equal, Op::Less, Op::LessEqual})
        ASSERT_NE(truthOfComparison(op, left - right), applyOperation(op, {}, a, b) == 0);
    }
  }
}

TEST(Expr, ItsTextReadsBackWithTheSameMeaning) {
  proof::Vocabulary vocabulary{
      [](std::string_view name) { return name.size() == 1 ? std::optional(named(name[0] - 'a')) : std::nullopt; }};
  for (unsigned seed = 0; seed < 2000; ++seed) {
    RandomExpr random(seed);
    Expr condition = folded(random.condition(seed % 4)), read = proof::parseFormula(spelt(condition), vocabulary);
    for (int round = 0; round < 8; ++round) {
      std::vector<Integer> values = random.values();
      ASSERT_TRUE(test::valueOf(condition, values) == test::valueOf(read, values)) << spelt(condition);
    }
  }
}

TEST(Solver, GivesEveryOperationItsMeaning) {
  smt::Solver solver;
  for (unsigned seed = 0; seed < 300; ++seed) {
    RandomExpr random(seed);
    Expr expr = folded(random.integer(1 + seed % 3));
    std::vector<Integer> values = random.values();
    solver.push();
    for (unsigned index = 0; index < values.size(); ++index)
      solver.add(equal(named(index), constant(values[index])));
    ASSERT_EQ(solver.check(), smt::Result::Satisfiable);
    ASSERT_TRUE(solver.valueOf(expr) == test::valueOf(expr, values)) << spelt(expr);
    solver.pop();
  }
}

TEST(Solver, NamesTheAssumptionsThatConflict) {
  smt::Solver solver;
  solver.add(less(named(0), named(1)));
  ASSERT_EQ(solver.check({equal(named(2), constant(1)), equal(named(0), constant(5)), equal(named(1), constant(3))}),
            smt::Result::Unsatisfiable);
  EXPECT_EQ(solver.unsatisfiableCore(), (std::vector<std::size_t>{1, 2}));
}

TEST(Solver, ShiftsByAVariable) {
  smt::Solver solver;
  solver.add(equal(named(1) * twoToThe(named(0)), constant(96)) && equal(modulo(named(1), constant(2)), constant(1)));
  ASSERT_EQ(solver.check(), smt::Result::Satisfiable);
  EXPECT_TRUE(solver.valueOf(named(0)) == 5);
}

} // namespace
} // namespace unheap::ir
