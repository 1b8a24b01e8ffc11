// An unrolling has exactly the runs that the interpreter has, on programs with so few inputs that all can be tried.
#include "common/Source.h"
#include "unheap/engines/search/Search.h"
#include "unheap/kernel/check/Checker.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <gmock/gmock.h>

#include <random>
#include <set>

namespace unheap::bounded {
namespace {

using enum ir::Property;
using testing::HasSubstr;

/// Accesses of every size, copies, fills and pointers in memory, at offsets and under conditions that inputs decide.
class RandomMemoryProgram {
public:
  explicit RandomMemoryProgram(unsigned seed) : random_(seed) {}

  /// It leaves its result in `sum`, and has an `@` where that is checked.
  std::string text() {
    std::string body;
    for (int count = 0; count < 7; ++count)
      body += statement(2);
    return R"(void *memmove(void *, const void *, unsigned long), *memset(void *, int, unsigned long);
      unsigned char small[24] = "abcdefghij", *large, *slots[4];
      unsigned sum;
      int main(void) {
        unsigned a = nondet() & 7, b = nondet() & 7, c = nondet() & 1;
        large = calloc(160 + a, 1);
        for (int i = 0; i < 4; i++) slots[i] = i % 2 ? small + i : large + 8 * i;
        )" +
           body + "sum += *" + pointer() + " + large[100 + b]; @; }";
  }

private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  std::string oneOf(const std::vector<std::string> &choices) { return choices[below(choices.size())]; }
  std::string number() { return oneOf({"a", "b", "c", "3", "(a ^ b)", "4 * c", "(sum & 7)", "7"}); }
  std::string pointer() {
    const std::string base = oneOf({"small", "large", "large + 13 * a", "large + 8 * b", "slots[b & 3]", "slots[c]"});
    return "(" + base + " + " + number() + ")";
  }
  std::string place() {
    const std::string type = oneOf({"char", "short", "int", "long"});
    return "*(unsigned " + type + " *)" + pointer();
  }

  std::string statement(unsigned depth) {
    const std::string first = number(), second = number(), target = pointer(), source = pointer(), object = place();
    switch (below(depth == 0 ? 7 : 10)) {
    case 0:
    case 1:
      return object + " = 0x0102030405060708 * (" + first + " + 1);\n";
    case 2:
      return "sum = sum * 3 + " + object + " % 65536;\n";
    case 3:
      return "memmove(" + target + ", " + source + ", " + first + ");\n";
    case 4:
      return "memset(" + target + ", " + first + ", " + second + ");\n";
    case 5:
      return "slots[" + first + " & 3] = " + oneOf({"small + c", "large + a", "slots[a & 3]"}) + ";\n";
    case 6:
      return oneOf({"memmove(slots, slots + 1, 8 * (a & 3));\n", "sum += slots[c] == slots[b & 3];\n",
                    "memmove(large + 70, large + a, 80);\n", "if (a == 7 && b == 2) sum += small[24 * c];\n"});
    case 7:
      return "for (unsigned i = 0; i < (" + first + " & 3); i++) {" + statement(depth - 1) + "}\n";
    default:
      const std::string whenTrue = statement(depth - 1);
      return "if (" + first + " < " + second + ") {" + whenTrue + "} else {" + statement(depth - 1) + "}\n";
    }
  }

  std::mt19937 random_;
};

ir::Program programWith(std::string text, const std::string &check) {
  return test::programOf(text.replace(text.find('@'), 1, check));
}

struct SumCollector : interp::Observer {
  explicit SumCollector(const ir::Program &program)
      : sum(static_cast<ir::VarId>(std::ranges::find(program.variables, "sum", &ir::Variable::name) -
                                   program.variables.begin())) {}
  void ended(const interp::Outcome &outcome, const interp::State &state) override {
    hasFault |= outcome.ending == interp::Ending::Violated;
    sums.insert(state.value(sum).number);
  }
  ir::VarId sum;
  std::set<Integer> sums;
  bool hasFault = false;
};

TEST(Unrolling, HasTheRunsOfTheInterpreter) {
  int proved = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const std::string text = RandomMemoryProgram(seed).text();
    SCOPED_TRACE(text);
    const ir::Program plain = programWith(text, "");
    const interp::Interpreter interpreter(plain);
    SumCollector runs(plain);
    for (int inputs = 0; inputs < 128; ++inputs)
      interpreter.run(interp::Inputs{{inputs & 7, (inputs >> 3) & 7, inputs >> 6}}, {.observer = &runs});
    auto isAnyOf = [](const std::set<Integer> &sums) {
      std::string condition = "assert(0";
      for (Integer sum : sums)
        condition += " | sum == " + toString(sum) + "u";
      return condition + ")";
    };
    ASSERT_EQ(
        check::checkUnrolling(programWith(text, isAnyOf(runs.sums)), ir::defaultProperties, 8).rejection.has_value(),
        runs.hasFault);
    proved += runs.hasFault ? 0 : 1;
    runs.sums.erase(std::next(runs.sums.begin(), static_cast<std::ptrdiff_t>(seed % runs.sums.size())));
    ASSERT_TRUE(std::holds_alternative<interp::Inputs>(
        search::unrollUntilDecided({programWith(text, isAnyOf(runs.sums)), ir::defaultProperties}, {})));
  }
  EXPECT_GT(proved, 20);
}

std::string rejectionOf(const std::string &body, std::uint64_t bound,
                        ir::PropertySet properties = ir::defaultProperties) {
  const ir::Program program =
      test::programOf("int main(void) { " + body + " }", {.clearDeadPointers = properties.contains(ValidMemtrack)});
  return check::checkUnrolling(program, properties, bound).rejection.value_or("");
}

TEST(Unrolling, RejectsABoundThatARunPasses) {
  const std::string loop = "int n = nondet(), i = 0; assume(n < 10); while (i < n) i++; assert(i < 10);";
  EXPECT_EQ(rejectionOf(loop, 9), "");
  EXPECT_THAT(rejectionOf(loop, 8), HasSubstr("past the bound of 8"));
  EXPECT_THAT(rejectionOf("for (unsigned i = 0;; i++) assert(i < 1000 || nondet());", 8), HasSubstr("past the bound"));
  EXPECT_EQ(rejectionOf("if (nondet()) for (;;);", 1), "");
}

TEST(Unrolling, KeepsUninitialisedBytesAsTheyWereFirstRead) {
  const std::string reads =
      "char *p = malloc(100); int i = nondet(), k = nondet(); assume(0 <= i && i < 96 && 0 <= k && k < 96);"
      "char first = p[i]; int word = *(int *)(p + k);";
  EXPECT_EQ(rejectionOf(reads + "if (i == k + 1) assert(first == (char)(word >> 8));", 1), "");
  EXPECT_THAT(rejectionOf(reads + "if (i == k + 4) assert(first == (char)(word >> 24));", 1), HasSubstr("may fail"));
}

TEST(Unrolling, FindsABlockThatIsLostOnOnePath) {
  const std::string cycle =
      "void **a = malloc(8), **b = malloc(8); *a = b; *b = a; b = 0; static void *kept; kept = a;";
  EXPECT_EQ(rejectionOf(cycle + "if (nondet()) kept = *a;", 1, {ValidMemtrack}), "");
  EXPECT_THAT(rejectionOf(cycle + "if (nondet()) kept = 0;", 1, {ValidMemtrack}), HasSubstr("lost"));
  EXPECT_THAT(rejectionOf(cycle + "if (nondet()) *a = 0, assume(0);", 1, {ValidMemtrack}), HasSubstr("lost"));
  EXPECT_THAT(rejectionOf(cycle + "if (nondet()) { *a = 0; for (;;); }", 1, {ValidMemtrack}), HasSubstr("lost"));
  EXPECT_THAT(rejectionOf(cycle, 1, {ValidMemcleanup}), HasSubstr("never freed"));
}

TEST(Unrolling, ProvesNothingPastAnInvalidAccess) {
  EXPECT_THAT(rejectionOf("int a[2]; a[nondet() & 2] = 0;", 1, {UnreachCall}), HasSubstr("invalid"));
}

TEST(Fuzzer, FindsAnInputByteByByte) {
  const ir::Program program = test::programOf(R"(int main(void) {
    int a[6]; for (int i = 0; i < 6; i++) a[i] = nondet();
    if (a[0] == 'u') if (a[1] == 'n') if (a[2] == 'h') if (a[3] == 'e') if (a[4] == 'a') if (a[5] == 'p') reach_error(); })");
  EXPECT_TRUE(std::holds_alternative<interp::Inputs>(search::fuzz({program, ir::defaultProperties}, {})));
}

} // namespace
} // namespace unheap::bounded
