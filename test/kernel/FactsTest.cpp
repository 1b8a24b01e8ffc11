// What `Facts` knows of a term must hold of the value that the operation has.
#include "unheap/kernel/separation/Facts.h"
#include "common/RandomExpr.h"

#include <gtest/gtest.h>

#include <random>

namespace unheap::test::facts {
namespace {

using ir::constant;
using ir::Expr;
using ir::Op;
using ir::Type;

/// One path, and one run that takes it. The facts learn only what is true of that run.
class Witness {
public:
  Witness(separation::Prover &prover, unsigned seed) : facts_(prover), random_(seed) {}

  template <typename T> T pick(const std::vector<T> &choices) { return choices[random_() % choices.size()]; }

  Type someType() { return Type::machine(pick<unsigned>({8, 32, 64}), pick<int>({0, 1}) != 0); }

  Integer boundaryOf(Type type) {
    return type.wrap(pick<Integer>({0, 0, 0, 7, 64, 255, type.min(), type.max(), type.max() / 2}) +
                     pick<Integer>({-2, -1, 0, 0, 1, 2}));
  }

  /// A symbol with that value, of which the facts know the type, a narrow range, one bound or nothing.
  Expr symbolFor(Type type, Integer value) {
    ir::Interval near{std::max(type.min(), value - pick<Integer>({0, 1, 3})),
                      std::min(type.max(), value + pick<Integer>({0, 1, 3}))};
    Expr symbol = facts_.fresh(pick<ir::Interval>({ir::Interval::of(type), near, {.low = near.low}, {}}));
    run_.push_back(equal(symbol, constant(value)));
    return symbol;
  }

  Expr termFor(Type type, Integer value) {
    Integer shift = pick<Integer>({0, 0, 1, -5});
    return pick<int>({0, 1, 1}) == 0
               ? constant(value)
               : symbolFor(type, type.wrap(value - shift)) + constant(value - type.wrap(value - shift));
  }

  void expectValue(const Expr &term, Integer value) {
    ir::Interval range = facts_.rangeOf(term);
    EXPECT_TRUE(ir::Interval::of(value).isWithin(range));
    EXPECT_TRUE(admits(equal(term, constant(value))));
  }

  bool admits(const Expr &condition) const { return !facts_.entails(!(allOf(run_) && condition)); }
  separation::Facts &facts() { return facts_; }

private:
  separation::Facts facts_;
  std::mt19937 random_;
  std::vector<Expr> run_;
};

TEST(Facts, AllowTheValueOfEachOperationAtTheBoundaries) {
  separation::Prover prover;
  for (unsigned seed = 0; seed < 2000; ++seed) {
    SCOPED_TRACE(seed);
    Witness witness(prover, seed);
    Op op = witness.pick<Op>({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::FloorDiv, Op::Mod, Op::BitAnd, Op::BitOr,
                              Op::BitXor, Op::PowerOfTwo, Op::Wrap, Op::Wrap});
    Type type = witness.someType(), narrow = witness.someType();
    Integer left = witness.boundaryOf(type), right = witness.boundaryOf(type), product = 0;
    if (op == Op::Mul && __builtin_mul_overflow(left, right, &product))
      continue;
    std::vector<Expr> operands{witness.termFor(type, left)};
    if (op != Op::PowerOfTwo && op != Op::Wrap)
      operands.push_back(witness.termFor(type, right));
    bool isBitwise = op == Op::BitAnd || op == Op::BitOr || op == Op::BitXor;
    Type ofResult = isBitwise ? type : op == Op::Wrap ? narrow : Type::unbounded();

    Expr term = witness.facts().apply(withOperands(Expr::make(op, ofResult, 0, operands), operands));
    Integer value = applyOperation(op, ofResult, left, right);
    witness.expectValue(term, value);
    witness.expectValue(witness.facts().apply(wrap(narrow, term)), narrow.wrap(value));
  }
}

TEST(Facts, NeverRuleOutARunThatMeetsAllTheyAssume) {
  separation::Prover prover;
  for (unsigned seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Witness witness(prover, seed);
    RandomExpr random(seed);
    std::vector<Integer> values = random.values();
    std::vector<Expr> symbols;
    symbols.reserve(values.size());
    for (Integer value : values)
      symbols.push_back(witness.symbolFor(RandomExpr::variableType, value));
    auto normalised = [&](const Expr &expr) {
      return witness.facts().normalise(substitute(expr, [&](ir::VarId id) { return symbols[indexOf(id)]; }));
    };

    for (unsigned depth : {0, 0, 1, 2}) {
      Expr condition = random.condition(depth);
      Expr truth = normalised(valueOf(condition, values) != 0 ? condition : !condition);
      ASSERT_TRUE(witness.facts().allows(truth));
      witness.facts().assume(truth);
    }
    Expr integer = random.integer(3);
    witness.expectValue(normalised(integer), valueOf(integer, values));
  }
}

TEST(Facts, AllowProductsThatShareFactors) {
  separation::Prover prover;
  for (unsigned seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Witness witness(prover, seed);
    auto small = [&] { return witness.pick<Integer>({-3, -1, 0, 1, 2, 7}); };
    std::vector<std::pair<Expr, Integer>> factors;
    for (Integer value : {small(), small(), small()})
      factors.emplace_back(witness.symbolFor(Type::machine(32, true), value), value);
    auto someSum = [&] {
      auto [first, firstValue] = witness.pick(factors);
      auto [second, secondValue] = witness.pick(factors);
      Integer weight = witness.pick<Integer>({0, 0, -1, 2}), shift = small();
      return std::pair(first + second * constant(weight) + constant(shift),
                       firstValue + (secondValue * weight) + shift);
    };
    Expr allRight = ir::boolean(true);
    for (unsigned products = 0; products < 3; ++products) {
      auto [left, leftValue] = someSum();
      auto [right, rightValue] = someSum();
      allRight = allRight && equal(witness.facts().normalise(left * right), constant(leftValue * rightValue));
    }
    EXPECT_TRUE(witness.admits(allRight));
  }
}

TEST(Facts, OrderProductsOnlyByAFactorThatIsNotNegative) {
  separation::Prover prover;
  separation::Facts facts(prover);
  Expr row = facts.fresh(), rows = facts.fresh(), width = facts.fresh();
  facts.assume(less(row, rows));
  Expr isInside = facts.normalise(lessEqual((row + constant(1)) * width, width * rows));
  EXPECT_FALSE(facts.entails(isInside));

  facts.assume(lessEqual(constant(0), width));
  EXPECT_TRUE(facts.entails(isInside));
  EXPECT_FALSE(facts.entails(facts.normalise(less((row + constant(1)) * width, width * rows))));
}

TEST(Facts, AllowEveryProductOfABoundedFactor) {
  separation::Prover prover;
  separation::Facts facts(prover);
  Expr count = facts.fresh({-2, 3}), width = facts.fresh(), bytes = facts.normalise(count * width);
  for (Integer one = -2; one <= 3; ++one)
    for (Integer other = -3; other <= 3; ++other)
      EXPECT_TRUE(facts.allows(equal(count, constant(one)) && equal(width, constant(other)) &&
                               equal(bytes, constant(one * other))));

  facts.assume(lessEqual(constant(0), width));
  EXPECT_FALSE(facts.entails(lessEqual(bytes + width, width * constant(3))));
  facts.assume(less(count, constant(3)));
  EXPECT_TRUE(facts.entails(lessEqual(bytes + width, width * constant(3))));
  EXPECT_FALSE(facts.entails(lessEqual(bytes, width)));
}

TEST(Facts, KnowWhatAMaskDoesOnlyIfItHasTheLowestBits) {
  separation::Prover prover;
  for (bool isSigned : {false, true}) {
    Type type = Type::machine(8, isSigned);
    for (Integer mask : {0, 1, 2, 3, 5, 7}) {
      separation::Facts facts(prover);
      Expr value = facts.fresh(ir::Interval::of(type)), bits = facts.fresh({0, 15});
      facts.assume(equal(bits, constant(mask)) || equal(bits, constant(15)));
      Expr result = facts.apply(bitwise(Op::BitAnd, type, value, bits));
      auto gives = [&](Integer operand, Integer expected) {
        return implies(equal(value, constant(operand)) && equal(bits, constant(mask)),
                       equal(result, constant(expected)));
      };
      for (Integer near = -2 * mask - 3; near <= 2 * mask + 3; ++near) {
        Integer operand = type.wrap(near);
        EXPECT_TRUE(facts.allows(!gives(operand, (operand & mask) + 1) && gives(operand, operand & mask)));
      }
      EXPECT_EQ(facts.entails(gives(mask + 1, 0)), (mask & (mask + 1)) == 0);
    }
  }
}

TEST(Facts, RecallNoMoreThanOneFactSays) {
  separation::Prover prover;
  auto conditionsOn = [](const Expr &sum) {
    std::vector<Expr> conditions;
    for (Integer bound : {-1, 0, 1})
      for (const Expr &atom :
           {less(sum, constant(bound)), lessEqual(sum, constant(bound)), equal(sum, constant(bound))})
        conditions.insert(conditions.end(), {atom, !atom});
    return conditions;
  };
  separation::Facts blank(prover);
  Expr first = blank.fresh(), second = blank.fresh();
  for (auto [givenNumber, given] : llvm::enumerate(conditionsOn(first - second))) {
    separation::Facts facts = blank;
    facts.assume(given);
    for (auto [askedNumber, asked] : llvm::enumerate(conditionsOn(second - first))) {
      bool mayFail = false;
      for (Integer gap = -3; gap <= 3; ++gap)
        mayFail |=
            conditionsOn(constant(gap))[givenNumber].isTrue() && conditionsOn(constant(-gap))[askedNumber].isFalse();
      EXPECT_EQ(facts.allows(!asked), mayFail);
      EXPECT_EQ(blank.allows(blank.breachOf(given, asked)), mayFail);
    }
  }
}

TEST(Facts, EntailWhatFollowsAndNoMore) {
  separation::Prover prover;
  separation::Facts facts(prover);
  Type byte = Type::machine(8, false);
  Expr index = facts.fresh(ir::Interval::of(byte)), size = facts.fresh(ir::Interval::of(byte));
  Expr early = facts.apply(wrap(byte, index + constant(1)));
  EXPECT_FALSE(facts.entails(less(index, early)));

  facts.assume(less(index, size));
  EXPECT_TRUE(facts.entails(less(index, early)));
  EXPECT_TRUE(facts.entails(lessEqual(early, size)));
  EXPECT_FALSE(facts.entails(less(early, size)));
}

} // namespace
} // namespace unheap::test::facts
