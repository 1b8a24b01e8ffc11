// Everything is a signed `long long`, which SeaHorn's clauses take to be unbounded. LLVM runs before them, and would
// rewrite arithmetic into narrower types and bit masks, which they misread. Forbidding it to optimise would leave every
// variable in memory. So it may optimise the function `program`, where each operation and constant is a call that it
// cannot see through. `--inline` then expands those calls in a `main` that it must leave alone.
#include "CPrinter.h"
#include "Spelling.h"
#include "unheap/ir/Liveness.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/encode/Code.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::emit {
using namespace ir;
namespace {

/// Inlining folds what it copies, on 64 bits, so each result is an arbitrary value that is assumed to be right. A
/// quotient is found by a product, because SeaHorn's Z3 crashes on `div` and `rem`, or makes up a violation.
///
/// SeaHorn drops the assertion of a predicate unless a path leads from it to an error, and takes the call for a premise
/// of all that follows. So the call gets a side path that no run completes, and a loop there gives it its own clause.
constexpr std::string_view seaHornPrelude = R"(
extern void __VERIFIER_error(void);
extern void __VERIFIER_assume(int);
extern void __VERIFIER_assert(_Bool);
extern long long nondet_llong(void);
extern _Bool nondet_bool(void);
#define PRED __attribute__((annotate("partial"), noinline)) _Bool
#define ASSUME(c) __VERIFIER_assume(c)
#define CHECK(c) do { if (!(c)) __VERIFIER_error(); } while (0)
#ifdef __SEAHORN__
#define DEAD_END ASSUME(eq(0, 1)); while (nondet_bool()) {} __VERIFIER_error()
#define ASSERT_PRED(call) do { if (nondet_bool()) { __VERIFIER_assert(call); DEAD_END; } } while (0)
extern void keep(int, ...);
#define KEEP(...) keep(0, __VA_ARGS__)
#define NUMBER(value) long long n = nondet_llong(); ASSUME(n == (value)); return n
#define TRUTH(value) _Bool t = nondet_bool(); ASSUME(t == (value)); return t
#define DIVIDE(a, b) q = nondet_llong(), r = a - q * b; ASSUME(0 <= r); ASSUME(r < b || r < -b)
#else
#define ASSERT_PRED(call) do { __VERIFIER_assert(call); CHECK(call); } while (0)
#define KEEP(...)
#define NUMBER(value) return value
#define TRUTH(value) return value
#define DIVIDE(a, b) q = a / b, r = a % b
#endif

// These calls hide the arithmetic from LLVM, which would rewrite it into forms that SeaHorn misreads.
#define HIDDEN __attribute__((noinline, unused)) static
HIDDEN long long num(long long a) { NUMBER(a); }
HIDDEN long long add(long long a, long long b) { NUMBER(a + b); }
HIDDEN long long sub(long long a, long long b) { NUMBER(a - b); }
HIDDEN long long mul(long long a, long long b) { NUMBER(a * b); }
HIDDEN long long quot(long long a, long long b) { long long DIVIDE(a, b); return q; }
HIDDEN long long rem(long long a, long long b) { long long DIVIDE(a, b); return r; }
HIDDEN _Bool eq(long long a, long long b) { TRUTH(a == b); }
HIDDEN _Bool lt(long long a, long long b) { TRUTH(a < b); }
HIDDEN _Bool le(long long a, long long b) { TRUTH(a <= b); }
)";

constexpr std::string_view seaHornNames = "nondet_bool keep num add sub mul quot rem eq lt le program";

std::optional<std::string> operationFor(Op op) {
  switch (op) {
  case Op::Add:
    return "add";
  case Op::Sub:
    return "sub";
  case Op::Mul:
    return "mul";
  case Op::Div:
    return "quot";
  case Op::Rem:
    return "rem";
  case Op::Equal:
    return "eq";
  case Op::Less:
    return "lt";
  case Op::LessEqual:
    return "le";
  default:
    return std::nullopt;
  }
}

/// Past this, the variables named at the loop heads would make the output quadratic.
constexpr std::size_t mostLivenessSteps = 2'000'000;

/// The clause of an asserted predicate starts at a loop head. SeaHorn forgets there each older value that only a phi
/// node goes on to use, and the predicate then holds of too much. So every loop head names its live variables, in an
/// `Assume` of an application.
void keepLiveVariables(Program &program, Output &output) {
  bool assertsPredicate = false;
  forEachStatement(program.body(), [&](const Stmt &statement) { assertsPredicate |= statement.is<AssertPredicate>(); });
  if (!assertsPredicate)
    return;
  const Stmt marker = Assume{application(0, {})};
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    if (auto *loop = statement.as<Loop>())
      loop->body.insert(loop->body.begin(), marker);
    if (out.emplace_back(std::move(statement)).is<Label>())
      out.push_back(marker);
  });
  Cfg cfg(program.body());
  Liveness live = findLiveness(program, cfg, {.steps = mostLivenessSteps});
  if (!live.unfinished.empty())
    output.warnings.emplace_back("the program is too large to name every live variable at each loop for SeaHorn");
  llvm::DenseMap<const Stmt *, std::vector<Expr>> kept;
  for (NodeId head : cfg.loopHeads())
    for (VarId id : live.onEntry[head])
      if (program.variables[id].type.sort != Sort::Stream && !cfg[head].statements.empty())
        kept[cfg[head].statements.front()].push_back(program.ref(id));
  encode::replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    if (!statement.is<Assume>() || statement.as<Assume>()->condition.op() != Op::Apply)
      out.push_back(std::move(statement));
    else if (kept.contains(&statement))
      out.emplace_back(Assume{application(0, kept.at(&statement))});
  });
}

class SeaHornPrinter final : public CPrinter {
public:
  SeaHornPrinter(const Program &source, Output &result) : CPrinter(source, result), warnings_(result.warnings) {}

private:
  std::vector<std::string> heading() const override {
    return {"Check it with: sea pf --inline FILE", "Every long long is a mathematical integer."};
  }

  std::string integerType() const override { return "long long"; }

  std::string entryPoint() const override { return "static int program(void)"; }

  void claimNames() override {
    for (llvm::StringRef name : llvm::split(seaHornNames, ' '))
      identifiers.claim(name);
  }

  /// Without any check SeaHorn would give the warning by which a lost one is recognised.
  void printEnding() override {
    bool hasCheck = false;
    forEachStatement(program.body(),
                     [&](const Stmt &statement) { hasCheck |= statement.is<Assert>() || statement.is<GiveUp>(); });
    line("");
    line("__attribute__((optnone, noinline)) int main(void) {");
    if (!hasCheck)
      line("  CHECK(eq(0, 0)); // No assertion is left that could fail.");
    line("  return program();");
    line("}");
  }

  void printDeclarations() override {
    lines(seaHornPrelude);
    for (PredicateId id : usedPredicates) {
      for (const Predicate::Parameter &parameter : program.predicates[id].parameters)
        if (parameter.type.sort == Sort::Stream)
          refuse("SeaHorn cannot take an array as the argument of a predicate");
      Signature signature = signatureOf(id);
      std::string stub = identifiers.claim(nameOf(id) + "_stub");
      line("");
      line("extern _Bool " + stub + '(' + signature.parameters + ");");
      line("PRED " + nameOf(id) + '(' + signature.parameters + ") {");
      line("  return " + stub + '(' + signature.arguments + ");");
      line("}");
    }
    if (!usedStreams.empty()) {
      line("");
      line("// The log. Its size matters only to a native run: nothing can be assumed of a weak definition.");
    }
    for (VarId stream : usedStreams)
      line("__attribute__((weak)) long long " + nameOf(stream) + "[1048576];");
  }

  std::string assertion(const std::string &condition) const override { return "CHECK(" + condition + ");"; }
  std::string predicateAssertion(const std::string &call) const override { return "ASSERT_PRED(" + call + ");"; }
  std::string assumption(const std::string &condition) const override { return "ASSUME(" + condition + ");"; }

  /// The only streams here are the trace's log, and the only assumptions about it append to it.
  void printAssume(const Expr &condition) override {
    if (condition.op() == Op::Apply) {
      std::vector<std::string> names;
      for (const Expr &operand : condition.operands())
        names.push_back(text(operand));
      printList("KEEP(", names, ");");
    } else if (condition.op() == Op::And) {
      for (const Expr &operand : condition.operands())
        printAssume(operand);
    } else if (condition.op() == Op::Equal && condition.operand(0).op() == Op::Select) {
      line(text(condition.operand(0)) + " = " + text(condition.operand(1)) + ';');
    } else {
      CPrinter::printAssume(condition);
    }
  }

  void printHavoc(const Havoc &havoc) override {
    Type type = program.variables[havoc.target].type;
    if (type.sort == Sort::Stream) {
      if (havoc.origin != Origin::Choice)
        refuse("SeaHorn cannot take inputs from an array");
      return;
    }
    if (type.isMachine() && type.max() > largestSeaHornConstant)
      warn("an arbitrary value of 64 bits may lie outside its range");
    line(nameOf(havoc.target) + " = nondet_llong();");
  }

  Expr adapt(const Expr &expr) override {
    if (expr.isConstant() && expr.sort() == Sort::Int)
      return verbatim("num(" + argumentText(expr) + ')');
    std::optional<std::string> operation = operationFor(expr.op());
    if (!operation)
      return adaptOperands(expr);
    const Expr &right = expr.operand(1);
    if ((expr.op() == Op::Mul || expr.op() == Op::Div || expr.op() == Op::Rem) && !right.isConstant())
      warn("SeaHorn takes a product or a quotient of two variables to be arbitrary");
    std::string first = argumentText(expr.operand(0));
    return verbatim(*operation + '(' + first + ", " + argumentText(right) + ')');
  }

  /// A call hides its arguments already.
  std::string argumentText(const Expr &argument) override {
    return argument.isConstant() ? toString(argument.value()) : text(argument);
  }

  void warn(const std::string &reason) {
    if (!llvm::is_contained(warnings_, reason))
      warnings_.push_back(reason);
  }

  std::vector<std::string> &warnings_;
};

} // namespace

void printForSeaHorn(Program program, std::string_view origin, Output &output) {
  keepLiveVariables(program, output);
  SeaHornPrinter(program, output).printFile(origin);
}

} // namespace unheap::emit
