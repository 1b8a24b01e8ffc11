// The folder, the interpreter, the solver and each emitter give every operator the same meaning.
#include "Operations.h"
#include "common/TemporaryFolder.h"
#include "unheap/ir/Interval.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/kernel/smt/Solver.h"
#include "unheap/rewrite/chc/Clauses.h"
#include "unheap/rewrite/emit/Emit.h"
#include "unheap/system/Run.h"

#include <gtest/gtest.h>

#include <regex>

namespace unheap::test {
namespace {

using ir::constant;
using ir::Expr;

std::string describe(const Operation &operation, const Operation::Sample &sample) {
  return operation.name + " on " + toString(sample.left) + " and " + toString(sample.right);
}

Expr withValues(const Expr &expr, const Operation::Sample &sample, bool hasLeft, bool hasRight) {
  std::vector<Expr> operands;
  for (const Expr &operand : expr.operands())
    operands.push_back(withValues(operand, sample, hasLeft, hasRight));
  if (expr.isVariable() && (expr.symbol() == 0 ? hasLeft : hasRight))
    return constant(expr.symbol() == 0 ? sample.left : sample.right);
  return withOperands(expr, operands);
}

TEST(Operator, IsFoldedRightlyWhicheverOperandIsKnownFirst) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    for (const Operation &operation : allOperations(seed)) {
      for (const Operation::Sample &sample : operation.samples) {
        for (auto [hasLeft, hasRight] : {std::pair(false, false), {true, false}, {false, true}}) {
          Expr partly = withValues(operation.expr, sample, hasLeft, hasRight);
          ASSERT_TRUE(withValues(partly, sample, true, true).isConstant(sample.result)) << describe(operation, sample);
          std::optional<ir::Interval> bounds = boundsOf(partly);
          ASSERT_TRUE(!bounds || (bounds->low <= sample.result && sample.result <= bounds->high))
              << describe(operation, sample);
        }
      }
    }
  }
}

TEST(Operator, IsRunRightly) {
  for (const Operation &operation : allOperations(1)) {
    ir::Program program = programThatChecks(operation, ir::Level::Integers);
    interp::Interpreter interpreter(program);
    for (const Operation::Sample &sample : operation.samples)
      for (Integer result : {sample.result, sample.result ^ 1})
        ASSERT_EQ(interpreter.run(interp::Inputs{inputsFor(0, sample, result)}).isCounterexample(),
                  result != sample.result)
            << describe(operation, sample);
  }
}

/// Whether the formulas can hold when the variables have these values.
bool canHold(const smt::Solver &context, const std::vector<Expr> &formulas, const std::vector<Expr> &variables,
             const std::vector<Integer> &values) {
  smt::Solver solver = context.sibling();
  for (auto [variable, value] : llvm::zip(variables, values))
    solver.add(equal(variable, constant(value)));
  solver.add(ir::allOf(formulas));
  smt::Result result = solver.check();
  EXPECT_NE(result, smt::Result::Unknown);
  return result == smt::Result::Satisfiable;
}

TEST(Operator, HasNoOtherValueInTheSolver) {
  smt::Solver context;
  for (const Operation &operation : allOperations(2)) {
    std::vector operands = {ir::variable(ir::VarId{0}, operation.type), ir::variable(ir::VarId{1}, operation.type)};
    for (const Operation::Sample &sample : operation.samples)
      ASSERT_FALSE(
          canHold(context, {notEqual(operation.expr, constant(sample.result))}, operands, {sample.left, sample.right}))
          << describe(operation, sample);
  }
}

TEST(Operator, IsSpeltRightlyInHornClauses) {
  smt::Solver context;
  for (const Operation &operation : allOperations(3)) {
    chc::System system = chc::clausesOf(programThatChecks(operation, ir::Level::Integers));
    const chc::Clause &query = system.clauses.at(0);
    std::vector<Expr> inputs;
    for (ir::VarId id : system.variables.ids())
      if (system.variables[id].isInput)
        inputs.push_back(ir::variable(id, ir::Type::unbounded()));
    for (const Operation::Sample &sample : operation.samples)
      for (Integer result : {sample.result, sample.result ^ 1})
        ASSERT_EQ(canHold(context, query.constraints, inputs, inputsFor(0, sample, result)), result != sample.result)
            << describe(operation, sample);
  }
}

/// The target's integers are unbounded, and 128 bits come close enough.
std::string withWideIntegers(std::string text, emit::Target target) {
  if (target != emit::Target::Normalized)
    text = std::regex_replace(
        text, std::regex(target == emit::Target::SeaHorn ? "long long" : R"(\bint\b(?! main| cond))"), "__int128");
  return std::regex_replace(text, std::regex(R"(\b\d{10,}\b)"), "wide(\"$&\")");
}

/// Reads a line of five inputs for each run, and prints whether the run fails.
constexpr const char *nativeDriver = R"(
int scanf(const char *, ...), putchar(int);
static __int128 inputs[5], *next;
static int fails;
static __int128 wide(const char *text) {
  __int128 value = 0;
  for (const char *digit = text + (*text == '-'); *digit; digit++) value = 10 * value + (*digit - '0');
  return *text == '-' ? -value : value;
}
void __VERIFIER_error(void) { fails = 1; }
void assert(int holds) { fails |= !holds; }
void __VERIFIER_assume(int holds) { if (!holds) __builtin_trap(); }
void assume(int holds) { __VERIFIER_assume(holds); }
int run(void);
int main(void) {
  for (char text[50]; next = inputs, fails = 0, 1; run(), putchar('0' + fails))
    for (int i = 0; i < 5; inputs[i++] = wide(text))
      if (scanf("%49s", text) != 1) return 0;
}
#define main run
)";

std::string outputOfCompiled(const std::string &emitted, const std::string &inputs) {
  std::string text =
      std::regex_replace(emitted, std::regex(R"(extern (.*nondet_\w+\(void\));)"), "$1 { return *next++; }");
  text = std::regex_replace(text, std::regex("#include <assert.h>"), "#define assert(c) assert(!!(c))");
  TemporaryFolder folder;
  std::string binary = folder.pathOf("run");
  auto built = process::run({{"clang-19", "-w", "-fwrapv", folder.write("run.c", nativeDriver + text), "-o", binary}});
  EXPECT_EQ(built.errors, "");
  return process::run({{"sh", "-c", R"("$0" < "$1")", binary, folder.write("inputs", inputs)}}).output;
}

void expectToBeSpeltRightly(const std::vector<Operation> &operations, emit::Target target) {
  std::string inputs;
  std::vector<std::string> runs;
  for (auto [which, operation] : llvm::enumerate(operations)) {
    for (const Operation::Sample &sample : operation.samples) {
      if (!sample.occursInPrograms)
        continue;
      runs.push_back(describe(operation, sample));
      for (Integer result : {sample.result, sample.result ^ 1})
        for (Integer input : inputsFor(which, sample, result))
          inputs += toString(input) + " ";
    }
  }
  ir::Level level = target == emit::Target::Normalized ? ir::Level::Objects : ir::Level::Integers;
  std::string emitted = emit::print(programThatChecks(operations, level), target, "a test").text;
  std::string failures = outputOfCompiled(withWideIntegers(emitted, target), inputs);
  ASSERT_EQ(failures.size(), 2 * runs.size());
  for (auto [index, run] : llvm::enumerate(runs))
    EXPECT_EQ(failures.substr(2 * index, 2), "01") << run;
}

TEST(Operator, TakesConstantsThatAreTooLargeForSeaHorn) {
  ir::Type type = ir::Type::machine(32, false);
  Expr wide = ir::variable(ir::VarId{0}, type) * constant(powerOfTwo(33));
  std::vector<Operation> operations;
  for (Integer large : {powerOfTwo(63), powerOfTwo(64) - 1, -powerOfTwo(63) - 5}) {
    Expr product = (ir::variable(ir::VarId{1}, type) - constant(1)) * constant(large);
    for (const Expr &expr : {divide(wide, constant(large)), remainder(wide, constant(large)),
                             toInteger(less(wide, constant(large))), product}) {
      Operation &operation = operations.emplace_back(Operation{"a large constant", type, expr});
      for (Operation::Sample sample : {Operation::Sample{0, 0}, {powerOfTwo(30), 1}, {type.max(), 2}})
        operation.samples.push_back({sample.left, sample.right, withValues(expr, sample, true, true).value(), true});
    }
  }
  expectToBeSpeltRightly(operations, emit::Target::SeaHorn);
}

TEST(Operator, IsSpeltRightlyInC) {
  std::map<std::pair<unsigned, bool>, std::vector<Operation>> byType;
  for (const Operation &operation : allOperations(4))
    byType[{operation.type.bits, operation.type.isSigned}].push_back(operation);
  for (emit::Target target : {emit::Target::TriCera, emit::Target::SeaHorn, emit::Target::Normalized}) {
    SCOPED_TRACE(static_cast<int>(target));
    for (const auto &[type, operations] : byType)
      if (target != emit::Target::SeaHorn || type.first < 64) // SeaHorn's output gives up at a 64-bit wrap-around.
        expectToBeSpeltRightly(operations, target);
  }
}

} // namespace
} // namespace unheap::test
