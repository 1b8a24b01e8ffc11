// Each simplification, range and translation of a term agrees with plain arithmetic.
#include "../../lib/kernel/bounded/BitSolver.h"
#include "../../lib/kernel/bounded/Integers.h"

#include <gtest/gtest.h>

#include <random>

namespace unheap::bounded {
namespace {

/// A term, and its value under each of a few assignments of the symbols.
struct Sample {
  Term term;
  std::array<Integer, 6> values;
};

class RandomTerms {
public:
  explicit RandomTerms(unsigned seed) : random_(seed) {
    for (const auto &[bits, isSigned] : {std::pair(1U, false), {3U, true}, {8U, false}, {32U, true}, {64U, false}}) {
      Sample &symbol = symbols.emplace_back(Sample{terms.symbol(bits, isSigned)});
      for (Integer &value : symbol.values)
        value = ir::Type::machine(bits, isSigned).wrap(constant());
    }
    samples = symbols;
  }

  /// Combines earlier samples.
  const Sample &next() {
    using ir::Op;
    constexpr std::array ops{Op::Add,    Op::Add,   Op::Sub,    Op::Mul,  Op::Div,   Op::Rem,  Op::FloorDiv,  Op::Mod,
                             Op::BitAnd, Op::BitOr, Op::BitXor, Op::Wrap, Op::Equal, Op::Less, Op::LessEqual, Op::Ite};
    const Op op = ops.at(below(ops.size()));
    const Sample first = operand(), second = operand(), third = operand();
    const auto type = ir::Type::machine(std::array{1, 3, 8, 16, 32, 64}.at(below(6)), below(2) == 0);
    Sample result{build(op, type, first.term, second.term, third.term)};
    for (auto [value, a, b, c] : llvm::zip(result.values, first.values, second.values, third.values))
      value = op == Op::Ite ? (a != 0 ? b : c) : applyOperation(op, type, a, b);
    return samples.emplace_back(result);
  }

  Model modelOf(std::size_t assignment) const {
    return {terms, [this, assignment](Term symbol) {
              return std::ranges::find(symbols, symbol, &Sample::term)->values.at(assignment);
            }};
  }

  Terms terms;
  std::vector<Sample> symbols, samples;

private:
  std::size_t below(std::size_t limit) { return random_() % limit; }

  Integer constant() {
    const Integer power = powerOfTwo(below(below(2) == 0 ? 5 : 50));
    return std::array<Integer, 5>{power, power - 1, -power, static_cast<Integer>(below(9)) - 4,
                                  static_cast<Integer>(random_() >> 20U)}
        .at(below(5));
  }

  /// Small enough that a product of two fits.
  Sample operand() {
    Sample sample = samples[std::max(below(samples.size()), below(samples.size()))];
    if (const std::size_t kind = below(12); kind < 4) {
      sample.term = constant();
      sample.values.fill(sample.term.value());
    } else if (kind == 4) {
      sample.term = terms.twoToThe(terms.slice(sample.term, 0, 5));
      for (Integer &value : sample.values)
        value = powerOfTwo(value & 31);
    } else if (terms.width(sample.term) > 56) {
      const unsigned first = 8 * below(3);
      sample.term = terms.concat(terms.slice(sample.term, first + 8, 32), terms.slice(sample.term, first, 8), 8);
      for (Integer &value : sample.values)
        value = (value >> first) & (powerOfTwo(40) - 1);
    }
    return sample;
  }

  Term build(ir::Op op, ir::Type type, Term first, Term second, Term third) {
    switch (op) {
    case ir::Op::Add:
      return terms.add(first, second);
    case ir::Op::Sub:
      return terms.sub(first, second);
    case ir::Op::Mul:
      return terms.mul(first, second);
    case ir::Op::Div:
    case ir::Op::Rem:
      return terms.divide(op == ir::Op::Div ? Op::Div : Op::Rem, first, second);
    case ir::Op::FloorDiv:
      return terms.floorDivide(first, second);
    case ir::Op::Mod:
      return terms.modulo(first, second);
    case ir::Op::Wrap:
      return terms.wrap(type, first);
    case ir::Op::Equal:
      return terms.equal(first, second);
    case ir::Op::Less:
      return terms.less(first, second);
    case ir::Op::LessEqual:
      return terms.atMost(first, second);
    case ir::Op::Ite:
      return terms.ite(terms.equal(first, 0), third, second);
    default:
      return terms.bitwise(op == ir::Op::BitAnd  ? Op::BitAnd
                           : op == ir::Op::BitOr ? Op::BitOr
                                                 : Op::BitXor,
                           first, second);
    }
  }

  std::mt19937_64 random_;
};

TEST(Terms, KeepTheirValuesRangesAndCongruences) {
  for (unsigned seed = 0; seed < 3000; ++seed) {
    RandomTerms random(seed);
    for (int step = 0; step < 25; ++step) {
      const auto [term, values] = random.next();
      for (auto [assignment, value] : llvm::enumerate(values)) {
        ASSERT_TRUE(random.modelOf(assignment).valueOf(term) == value) << seed << " " << step;
        ASSERT_FALSE(meet(random.terms.range(term), Interval::of(value)).isEmpty()) << seed << " " << step;
        ASSERT_TRUE(random.terms.congruence(term).contains(value)) << seed << " " << step;
      }
    }
  }
}

TEST(Knowledge, NeverLosesARunThatItIsToldOf) {
  for (unsigned seed = 0; seed < 2000; ++seed) {
    RandomTerms random(seed);
    Knowledge knowledge(random.terms);
    for (unsigned step = 0; step < 20; ++step) {
      const auto [term, values] = random.next();
      ASSERT_TRUE(knowledge.narrow(term, Interval::between(values[0] - (step % 3), values[0] + (seed % 5)))) << seed;
      Model model = random.modelOf(0);
      for (const Sample &sample : random.samples) {
        ASSERT_FALSE(meet(knowledge.range(sample.term), Interval::of(sample.values[0])).isEmpty()) << seed;
        ASSERT_TRUE(model.valueOf(knowledge.simplified(sample.term)) == sample.values[0]) << seed;
      }
    }
  }
}

TEST(BitSolver, GivesEachTermItsValueAsBitsAndAsIntegers) {
  for (unsigned seed = 0; seed < 120; ++seed) {
    RandomTerms random(seed);
    Terms &terms = random.terms;
    Term isAssigned = 1, isRight = 1;
    for (const Sample &symbol : random.symbols)
      isAssigned = terms.both(isAssigned, terms.equal(symbol.term, symbol.values[0]));
    for (int step = 0; step < 20; ++step)
      if (const auto [term, values] = random.next(); Interval::of(values[0]).isFinite())
        isRight = terms.both(isRight, terms.equal(term, values[0]));

    Blocks blocks(terms, 64);
    BitSolver solver(terms, blocks);
    EXPECT_EQ(solver.check(terms.both(isAssigned, isRight), 0), smt::Result::Satisfiable) << seed;
    EXPECT_EQ(solver.check(terms.both(isAssigned, terms.negate(isRight)), 0), smt::Result::Unsatisfiable) << seed;

    Integers integers(terms);
    const ir::Expr formula = integers.truth(isRight);
    auto valueOf = [&](ir::VarId id) {
      return ir::constant(random.modelOf(0).valueOf(Term::ofNode(static_cast<std::uint32_t>(id))));
    };
    EXPECT_TRUE(integers.hasFailed() || substitute(formula, valueOf).isTrue()) << seed;
  }
}

} // namespace
} // namespace unheap::bounded
