// The output means what the input does: compiled and run, or read back and run to its least fixed point.
#include "Fixture.h"
#include "common/TemporaryFolder.h"
#include "common/TinyPrograms.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/interp/Fixpoint.h"
#include "unheap/kernel/interp/Interpreter.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::emit {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// The verifiers' functions. A failed assertion or assumption jumps back with the letter F or B.
constexpr std::string_view nativePrelude = R"(
#include <setjmp.h>
int printf(const char *, ...);
static jmp_buf back;
static long long inputs[8], *nextInput;
long long nondet_llong(void) { return *nextInput++; }
int __VERIFIER_nondet_int(void) { return *nextInput++; }
void __VERIFIER_error(void) { longjmp(back, 'F'); }
void __VERIFIER_assume(int holds) { if (!holds) longjmp(back, 'B'); }
void __assert_fail(const char *a, const char *b, unsigned c, const char *d) { longjmp(back, 'F'); }
int run(void);
static int attempt(void) { nextInput = inputs; int how = setjmp(back); return how ? how : (run(), 'S'); }
)";

/// Compiles `text` with a driver that calls `attempt`, and returns what the program prints.
std::string compileAndRun(const std::string &text, const std::string &driver) {
  test::TemporaryFolder folder;
  std::string source =
      folder.write("run.c", std::string(nativePrelude) + replaced(text, "int main(void)", "int run(void)") + driver);
  std::string command = "clang-19 -w -fsanitize=signed-integer-overflow,integer-divide-by-zero -fsanitize-trap=all " +
                        source + " -o " + folder.pathOf("run") + " && " + folder.pathOf("run") + " > " +
                        folder.pathOf("out");
  EXPECT_EQ(std::system(command.c_str()), 0) << text;
  return folder.read("out");
}

/// TriCera's `int` is unbounded.
std::string runnable(const std::string &text, Target target) {
  if (target != Target::TriCera)
    return text;
  return "#define nondet_int nondet_llong\n#define assume __VERIFIER_assume\n#define assert(c) if (!(c)) "
         "__VERIFIER_error()\n" +
         replaced(text.substr(text.find("int main")), "  int ", "  __int128 ");
}

/// Each case runs with the value that the compiled original gives, which must pass, and with another, which must fail.
TEST(Pitfall8, ArithmeticWrapsAndRoundsAsInC) {
  std::string original = "#define nondet __VERIFIER_nondet_int\n" +
                         replaced(replaced(std::string(arithmeticProgram), "int main(", "static int original("),
                                  "assert(result == nondet());", "return result;");
  std::string driver = R"(
    int main(void) {
      static const int values[] = {0, 1, -1, 2, 3, -3, 7, -7, 8, -8, 90, 127, 128, -129, 65536, 2147483647, -2147483648};
      int count = sizeof values / sizeof *values, wrong = 0;
      for (int which = 0; which < )" +
                       std::to_string(arithmeticCases) + R"(; which++)
        for (int pair = 0; pair < count * count; pair++) {
          inputs[0] = values[pair / count], inputs[1] = values[pair % count], inputs[2] = which, nextInput = inputs;
          inputs[3] = original();
          int right = attempt();
          inputs[3] ^= 1;
          if ((right != 'S' || attempt() != 'F') && wrong++ < 5)
            printf("case %d on %lld, %lld\n", which, inputs[0], inputs[1]);
        }
      printf("done");
    })";
  for (Target target : {Target::TriCera, Target::SeaHorn, Target::Normalized})
    EXPECT_EQ(compileAndRun(runnable(emitted(arithmeticProgram, target).text, target), original + driver), "done");
}

/// Reads emitted C with our own frontend.
ir::Program readBack(const std::string &text) {
  test::TemporaryFolder folder;
  return frontend::translate({.files = {folder.write("out.c", text)}}, llvm::errs());
}

class DivisionWatcher : public interp::Observer {
public:
  void statement(const ir::Stmt &next, const interp::State &state) override {
    ir::forEachExpr(next, [&](const ir::Expr &expr) { watch(expr, state); });
  }

  unsigned negativeDividends = 0;
  unsigned otherDividends = 0;

private:
  void watch(const ir::Expr &expr, const interp::State &state) {
    if (expr.op() == ir::Op::Ite) {
      watch(expr.operand(state.evaluate(expr.operand(0)).number != 0 ? 1 : 2), state);
      return;
    }
    if (expr.op() == ir::Op::Div || expr.op() == ir::Op::Rem)
      ++(state.evaluate(expr.operand(0)).number < 0 ? negativeDividends : otherDividends);
    bool shortCircuits = expr.op() == ir::Op::And || expr.op() == ir::Op::Or;
    for (const ir::Expr &operand : expr.operands()) {
      watch(operand, state);
      if (shortCircuits && (state.evaluate(operand).number != 0) == (expr.op() == ir::Op::Or))
        return;
    }
  }
};

/// SeaHorn's `/` and `%` are those of SMT, which agree with C's only when the dividend is not negative.
TEST(SeaHorn, NeverDividesANegativeNumber) {
  ir::Program program = readBack(emitted(arithmeticProgram, Target::SeaHorn).text);
  interp::Interpreter interpreter(program);
  DivisionWatcher watcher;
  for (int which = 0; which < arithmeticCases; ++which)
    for (Integer a : {-300, -1, 300})
      for (Integer b : {-7, 7})
        interpreter.run(interp::Inputs{{a, b, which}}, {.observer = &watcher});
  EXPECT_EQ(watcher.negativeDividends, 0U);
  EXPECT_GT(watcher.otherDividends, 100U);
}

TEST(Normalized, WideArithmeticIsExact) {
  std::string text =
      emitted("int main(void) { unsigned long long x = nondet(), y = x * x * x + 18446744073709551615ULL;"
              "  assert(y != 18446744073709551588ULL); }",
              Target::Normalized)
          .text;
  EXPECT_EQ(
      compileAndRun(text, "int main(void) { for (*inputs = -4; *inputs < 0; ++*inputs) printf(\"%c\", attempt()); }"),
      "SFSS");
}

/// Fails when its two inputs, the first of which is the length of the list, are equal.
constexpr std::string_view listAndArray = R"(
struct node { int data; struct node *next; };
int main(void) {
  int n = nondet(), limit = nondet(), sum = 0, *twice = calloc(n + 1, sizeof *twice);
  struct node *list = 0;
  for (int i = 1; i <= n; i++) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->data = i; fresh->next = list; list = fresh;
    twice[i] = twice[i - 1] + 2;
  }
  for (struct node *p = list; p; p = p->next) p->data = twice[p->data] - 2 * p->data + 1;
  while (list) { struct node *next = list->next; sum += list->data; free(list); list = next; }
  assert(sum != limit);
})";

TEST(Targets, TheNormalFormAndTheTraceRunNatively) {
  std::string driver = "int main(void) { inputs[0] = 20; inputs[1] = 19; printf(\"%c\", attempt()); }";
  for (Target target : {Target::Normalized, Target::SeaHorn}) {
    std::string text = emitted(listAndArray, target, {.encoding = encode::Encoding::Trace}).text;
    EXPECT_EQ(compileAndRun(text, driver), "S");
    EXPECT_EQ(compileAndRun(text, replaced(driver, "19", "20")), "F");
  }
}

/// The frontend cannot know that the encoding's own arbitrary values are no inputs, so they get their own function.
ir::Program readBackWithChoices(llvm::StringRef text) {
  std::string marked = "int __VERIFIER_nondet_choice(void); ";
  for (llvm::StringRef line : llvm::split(text, '\n')) {
    llvm::StringRef target = line.ltrim();
    bool isChoice = line.contains("nondet_") &&
                    (target.starts_with("last_") || target.starts_with("got_") || target.starts_with("write_"));
    marked += (isChoice ? line.split("nondet_").first.str() + "__VERIFIER_nondet_choice();" : line.str()) + '\n';
  }
  ir::Program program = optimise::lowerAndOptimise(readBack(marked), {});
  ir::forEachMutableStatement(program.body(), [&](ir::Stmt &statement) {
    if (auto *havoc = statement.as<ir::Havoc>(); havoc != nullptr && havoc->source.ends_with("choice"))
      havoc->origin = ir::Origin::Choice;
  });
  return program;
}

std::set<std::uint32_t> linesThatFail(const ir::Program &program) {
  interp::FixpointOutcome outcome = interp::leastFixedPoint(
      program, ir::defaultProperties, {.values = {0, -1}, .nonZeroValues = 2, .choices = {0, 1, 2, 3}});
  EXPECT_TRUE(outcome.isComplete && !outcome.givesUp);
  std::set<std::uint32_t> lines;
  for (auto [property, line] : outcome.violations)
    lines.insert(line);
  return lines;
}

TEST(Targets, ReadBackTheyFailOnTheSameLines) {
  unsigned compared = 0;
  for (unsigned seed = 0; seed < 60 && !HasFailure(); ++seed) {
    ir::Program original = test::programOf(test::tinyProgram(seed));
    encode::EncodingOptions options{.encoding = seed % 3 == 0 ? encode::Encoding::R : encode::Encoding::RWf,
                                    .cacheEntries = seed % 4 / 2,
                                    .inputs = encode::InputMode::Scalars};
    Output output =
        rewrite(original, ir::defaultProperties, options, seed % 2 == 0 ? Target::TriCera : Target::SeaHorn);
    if (!output.warnings.empty())
      continue;
    llvm::SmallVector<llvm::StringRef> lines;
    llvm::StringRef(output.text).split(lines, '\n');
    std::set<std::uint32_t> namedInComments;
    for (std::uint32_t line : linesThatFail(readBackWithChoices(output.text)))
      namedInComments.insert(std::stoi(lines[line - 1].split("// test.c:").second.str()));
    EXPECT_EQ(namedInComments, linesThatFail(optimise::lowerAndOptimise(original, {}))) << output.text;
    ++compared;
  }
  EXPECT_GE(compared, 20U);
}

} // namespace
} // namespace unheap::emit
