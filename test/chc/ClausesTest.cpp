#include "Programs.h"

#include "common/ProgramPrinter.h"
#include "unheap/engines/horn/Spacer.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/rewrite/chc/Clauses.h"

#include <gtest/gtest.h>
#include <llvm/ADT/SmallVector.h>

#include <random>

namespace unheap::chc {
namespace {

using namespace ir;

constexpr Type i32 = Type::machine(32, true);

bool isSafe(const Program &program, unsigned unrolling = 0) {
  horn::HornAnswer answer = horn::solveHorn(withoutGuards(clausesOf(program, {unrolling})));
  if (const auto *failure = std::get_if<horn::HornFailure>(&answer))
    ADD_FAILURE() << failure->reason;
  return std::holds_alternative<horn::HornModel>(answer);
}

/// `i = 0; while (i < bound) { i++; } assert(i == expected);`
Program counting(const std::function<Expr(Program &)> &makeBound, Integer expected) {
  Program program = emptyProgram();
  Expr bound = makeBound(program);
  Expr i = declare(program, "i");
  program.body().emplace_back(Loop{{If{!less(i, bound), {Break{}}}, assign(i, i + constant(1))}});
  program.body().emplace_back(Assert{equal(i, constant(expected))});
  return program;
}

TEST(Clauses, UnrollALoopOnlyIfConstantsEndItInTime) {
  auto five = [](Program &) { return constant(5); };
  EXPECT_TRUE(clausesOf(counting(five, 5), {5}).clauses.empty());
  EXPECT_FALSE(isSafe(counting(five, 4), 5));
  EXPECT_EQ(clausesOf(counting(five, 5), {4}).relations.size(), 1U);
  EXPECT_TRUE(isSafe(counting(five, 5), 4));
  auto arbitrary = [](Program &program) { return input(program, "n", i32); };
  EXPECT_EQ(clausesOf(counting(arbitrary, 5), {16}).clauses.size(), 3U);
}

TEST(Clauses, PassOnlyLiveVariablesThatAreNoConstantsOrCopies) {
  Program program = emptyProgram();
  Expr n = input(program, "n", i32), dead = input(program, "dead", i32);
  Expr copy = declare(program, "copy"), step = declare(program, "step"), i = declare(program, "i");
  program.body().insert(program.body().end(),
                        {Assume{less(dead, n)}, assign(copy, n), assign(step, constant(2)),
                         Loop{{If{!less(i, n), {Break{}}}, assign(i, i + step)}}, Assert{lessEqual(copy, i)}});
  System system = clausesOf(program);
  ASSERT_EQ(system.relations.size(), 1U);
  const Relation &loop = system.relations[RelationId{}];
  EXPECT_EQ(loop.name, "loop1");
  ASSERT_EQ(loop.parameters.size(), 2U);
  EXPECT_EQ(loop.parameters[0].name + loop.parameters[1].name, "ni");
  EXPECT_TRUE(isSafe(program));
}

TEST(Clauses, BoundAHavocByItsType) {
  for (Integer limit : {254, 255}) {
    Program program = emptyProgram();
    Expr x = input(program, "x", Type::machine(8, false));
    program.body().emplace_back(Assert{lessEqual(constant(0), x) && lessEqual(x, constant(limit))});
    EXPECT_EQ(isSafe(program), limit == 255);
  }
}

TEST(Clauses, AskWhetherARunGivesUp) {
  for (Integer value : {1, 2}) {
    Program program = emptyProgram();
    Expr bit = input(program, "bit", Type::machine(1, false));
    program.body().emplace_back(If{equal(bit, constant(value)), {GiveUp{"a call"}}});
    EXPECT_EQ(isSafe(program), value == 2);
  }
}

TEST(Clauses, GrowLinearlyWithTheProgram) {
  auto sizeFor = [](int statements) {
    Program program = emptyProgram();
    Expr x = input(program, "x", i32), sum = declare(program, "sum");
    for (int index = 0; index < statements; ++index) {
      program.body().emplace_back(If{less(x, constant(index)), {assign(sum, sum + x)}});
      program.body().emplace_back(Assert{notEqual(sum, constant(index + 7))});
    }
    return toSmtLib(program).size();
  };
  EXPECT_LT(sizeFor(640), 11 * sizeFor(64));
}

/// Whether a straight-line program fails on these inputs, by evaluating its query: definitions come before their uses.
bool failsOn(const Program &program, std::vector<Integer> inputs) {
  System system = clausesOf(program);
  if (system.clauses.empty())
    return false;
  Table<VarId, std::optional<Expr>> values(system.variables.size());
  for (VarId id : system.variables.ids())
    if (system.variables[id].isInput)
      values[id] = constant(inputs.at(indexOf(id)));
  for (const Expr &constraint : system.clauses.front().constraints) {
    Expr rest = substitute(constraint, [&](VarId id) { return values[id]; });
    if (rest.isFalse())
      return false;
    if (!rest.isTrue())
      values[constraint.operand(0).variable()] =
          substitute(constraint.operand(1), [&](VarId id) { return values[id]; });
  }
  return true;
}

TEST(Clauses, SpellOutEveryOperationExactly) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    Type type = Type::machine(8U << (round % 4), random() % 2 == 0);
    Integer a = type.wrap(random()), b = type.wrap(random() >> (random() % 60) | 8U);
    Program program = emptyProgram();
    Expr x = input(program, "x", type), y = input(program, "y", type);
    Expr right = random() % 2 == 0 ? y : constant(b);
    std::vector<Expr> operations{divide(x, right),
                                 remainder(x, right),
                                 bitwise(Op::BitAnd, type, x, right),
                                 bitwise(Op::BitOr, type, x, right),
                                 bitwise(Op::BitXor, type, x, right),
                                 bitwise(Op::BitOr, type, toInteger(less(x, y)), modulo(y, constant(3))),
                                 wrap(type, x + right),
                                 wrap(type, x - right),
                                 wrap(type, x * constant(b % 1000)),
                                 twoToThe(modulo(x, constant(65))),
                                 wrap(type, x * twoToThe(modulo(y, constant(32)))),
                                 floorDivide(x, twoToThe(modulo(y, constant(64))))};
    const Expr &operation = operations[random() % operations.size()];
    Expr expected = substitute(operation, [&](VarId id) { return constant(id == x.variable() ? a : b); });
    ASSERT_TRUE(expected.isConstant());
    for (bool isRight : {true, false}) {
      Program checked = program;
      checked.body().emplace_back(Assert{equal(operation, expected + constant(isRight ? 0 : 1))});
      EXPECT_EQ(failsOn(checked, {a, b}), !isRight) << toText(checked);
    }
  }
}

TEST(Clauses, KeepAShiftByAVariableLinear) {
  for (Integer limit : {127, 128}) {
    Program program = emptyProgram();
    Expr x = input(program, "x", Type::machine(8, false)), places = input(program, "places", Type::machine(2, false));
    program.body().emplace_back(Assert{less(floorDivide(x, twoToThe(places + constant(1))), constant(limit))});
    EXPECT_EQ(isSafe(program), limit == 128);
  }
}

/// Programs over two small inputs, with loops, jumps into and out of them, and a predicate.
class RandomProgram {
public:
  explicit RandomProgram(unsigned seed) : random_(seed) {
    predicate_ = program.predicates.add({"P", {{"a", {}}, {"b", {}}, {"value", {}}}});
    for (const char *name : {"first", "second"})
      unplaced_.push_back(program.labels.add(name));
    Block body = block(0, false);
    for (LabelId label : unplaced_)
      body.emplace_back(Label{label});
    program.body().insert(program.body().end(), body.begin(), body.end());
  }

  Program program = emptyProgram();
  Expr a = input(program, "a", Type::machine(1, false)), b = input(program, "b", Type::machine(2, false));
  Expr x = declare(program, "x"), y = declare(program, "y");

private:
  Expr term() { return std::array{a, b, x, y, constant(random_() % 3)}[random_() % 5]; }

  Expr condition() {
    Expr left = term(), right = term();
    return random_() % 2 == 0 ? less(left, right) : notEqual(left, right);
  }

  /// Takes a jump only while there is fuel, so that every run ends.
  Stmt withFuel(Stmt jump) {
    return If{condition() && less(spent_, constant(3)), {assign(spent_, spent_ + constant(1)), std::move(jump)}};
  }

  Block block(unsigned depth, bool inLoop) {
    Block statements;
    for (unsigned count = depth == 0 ? 6 : 1 + random_() % 3; count > 0; --count)
      statements.push_back(statement(depth, inLoop));
    return statements;
  }

  Stmt statement(unsigned depth, bool inLoop) {
    unsigned kind = random_() % 12;
    if (kind < 2 && depth < 3)
      return If{condition(), block(depth + 1, inLoop), block(depth + 1, inLoop)};
    if (kind == 2 && depth < 2) {
      Block body = block(depth + 1, true);
      body.insert(body.end(), {withFuel(Continue{}), Break{}});
      return Loop{body};
    }
    if (kind == 3 && inLoop)
      return If{condition(), {Break{}}};
    if (kind == 4)
      return withFuel(Goto{static_cast<LabelId>(random_() % 2)});
    if (kind == 5 && !unplaced_.empty())
      return Label{unplaced_.pop_back_val()};
    if (kind == 6)
      return AssertPredicate{predicate_, {a, b, term()}};
    if (kind == 7)
      return If{condition(), {AssumePredicate{predicate_, {a, b, term()}}}};
    Expr value = term();
    return assign(random_() % 2 == 0 ? x : y, value + constant(random_() % 2));
  }

  std::mt19937 random_;
  Expr spent_ = declare(program, "spent");
  PredicateId predicate_{};
  llvm::SmallVector<LabelId> unplaced_;
};

/// A condition for each state in which a run reaches the end.
std::vector<Expr> finalStates(const RandomProgram &generated) {
  std::vector<Expr> states;
  for (int inputs = 0; inputs < 8; ++inputs) {
    Expr state = equal(generated.a, constant(inputs / 4)) && equal(generated.b, constant(inputs % 4));
    auto reaches = [&](const Expr &condition) {
      Program probe = generated.program;
      probe.body().emplace_back(Assert{!condition});
      return interp::Interpreter(probe).run(interp::Inputs{{inputs / 4, inputs % 4}}).isCounterexample();
    };
    if (!reaches(state))
      continue;
    for (const Expr &result : {generated.x, generated.y}) {
      Integer value = 0;
      while (!reaches(equal(result, constant(value))))
        ++value;
      state = state && equal(result, constant(value));
    }
    states.push_back(state);
  }
  return states;
}

TEST(Clauses, AllowExactlyTheRunsOfRandomPrograms) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    RandomProgram generated(seed);
    std::vector<Expr> states = finalStates(generated);
    auto endsInOneOfTheStates = [&] {
      Program program = generated.program;
      program.body().emplace_back(Assert{anyOf(states)});
      return isSafe(program, seed % 2 == 0 ? 0 : 4);
    };
    EXPECT_TRUE(endsInOneOfTheStates()) << toText(generated.program);
    if (states.empty())
      continue;
    states.erase(states.begin() + seed / 2 % states.size());
    EXPECT_FALSE(endsInOneOfTheStates()) << toText(generated.program);
  }
}

} // namespace
} // namespace unheap::chc
