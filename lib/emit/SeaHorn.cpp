// Everything is a signed `long long`: SeaHorn's optimiser assumes that it does not overflow, its clauses take it to be
// unbounded, and no conversion is left for the two to disagree about.
#include "CPrinter.h"
#include "Spelling.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::emit {
using namespace ir;
namespace {

constexpr std::string_view seaHornPrelude = R"(
extern void __VERIFIER_error(void);
extern void __VERIFIER_assume(int);
extern void __VERIFIER_assert(_Bool);
extern long long nondet_llong(void);
#define PRED __attribute__((annotate("partial"), noinline)) _Bool
#define ASSUME(c) __VERIFIER_assume(c)
#define CHECK(c) do { if (!(c)) __VERIFIER_error(); } while (0)
#define ASSERT_PRED(call) do { __VERIFIER_assert(call); CHECK(call); } while (0)
)";

class SeaHornPrinter final : public CPrinter {
public:
  SeaHornPrinter(const Program &source, Output &result) : CPrinter(source, result), warnings_(result.warnings) {}

private:
  std::vector<std::string> heading() const override {
    return {"Check it with: sea pf --inline FILE", "Every long long is a mathematical integer."};
  }

  std::string integerType() const override { return "long long"; }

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
    if (condition.op() == Op::And) {
      // Apart, so that the optimiser does not fuse two bounds into one unsigned comparison.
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
    if (expr.isConstant() && (expr.value() > largestSeaHornConstant || expr.value() < -largestSeaHornConstant))
      refuse("SeaHorn cannot express the constant " + toString(expr.value()) +
             ", which needs all of 64 bits; use --target tricera or chc");
    bool isDivision = expr.op() == Op::Div || expr.op() == Op::Rem;
    if ((isDivision || expr.op() == Op::Mul) && !expr.operand(1).isConstant())
      warn("SeaHorn takes a product or a quotient of two variables to be arbitrary");
    return adaptOperands(expr, [](const std::string &literal) { return literal + "LL"; });
  }

  void warn(const std::string &reason) {
    if (!llvm::is_contained(warnings_, reason))
      warnings_.push_back(reason);
  }

  std::vector<std::string> &warnings_;
};

} // namespace

void printForSeaHorn(const Program &program, std::string_view origin, Output &output) {
  SeaHornPrinter(program, output).printFile(origin);
}

} // namespace unheap::emit
