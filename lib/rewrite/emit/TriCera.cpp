// Everything is an `int`, which TriCera takes to be unbounded, and there is no function but `main`.
#include "CPrinter.h"

namespace unheap::emit {
using namespace ir;
namespace {

class TriCeraPrinter final : public CPrinter {
public:
  using CPrinter::CPrinter;

private:
  std::vector<std::string> heading() const override {
    return {"Check it with: tri -noPP -mathArrays -abstractPO -reachsafety -valid-deref FILE",
            "Every int is a mathematical integer."};
  }

  std::string integerType() const override { return "int"; }

  /// The prototypes make the file C as well. The dollar comment is what declares the predicates.
  void printDeclarations() override {
    line("");
    if (!usedStreams.empty())
      line("struct Stream { int at[]; };");
    lines("extern int nondet_int(void);\n"
          "extern void assert(int condition);\n"
          "extern void assume(int condition);\n");
    if (!usedPredicates.empty()) {
      line("");
      for (PredicateId id : usedPredicates)
        line((id == usedPredicates.front() ? "/*$ " : "    ") + prototype(id) +
             (id == usedPredicates.back() ? " $*/" : ","));
      for (PredicateId id : usedPredicates)
        line("extern int " + prototype(id) + ';');
    }
    if (!usedStreams.empty())
      line("");
    for (VarId stream : usedStreams)
      line("struct Stream " + nameOf(stream) + ';');
  }

  std::string prototype(PredicateId id) const { return nameOf(id) + '(' + signatureOf(id).parameters + ')'; }

  /// A global starts at 0, but an uninitialised local is arbitrary.
  void printHavoc(const Havoc &havoc) override {
    const std::string &name = nameOf(havoc.target);
    if (program.variables[havoc.target].type.sort != Sort::Stream) {
      line(name + " = nondet_int();");
      return;
    }
    std::string arbitrary = identifiers.claim("any_" + name);
    line("struct Stream " + arbitrary + ';');
    line(name + " = " + arbitrary + ';');
  }

  /// C has no literals of more than 64 bits, and the period of a 64-bit type is one.
  Expr adapt(const Expr &expr) override {
    constexpr Integer unit = powerOfTwo(32);
    if (!expr.isConstant())
      return adaptOperands(expr);
    if (expr.value() < unit * unit && expr.value() > -unit * unit)
      return expr;
    return verbatim('(' + text(constant(expr.value() / unit)) + " * " + toString(unit) +
                    (expr.value() % unit == 0 ? "" : " + " + toString(expr.value() % unit)) + ')');
  }

  std::string elementsOf(VarId stream) const override { return nameOf(stream) + ".at"; }
};

} // namespace

void printForTriCera(const Program &program, std::string_view origin, Output &output) {
  TriCeraPrinter(program, output).printFile(origin);
}

} // namespace unheap::emit
