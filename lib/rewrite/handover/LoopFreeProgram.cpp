// Each query becomes a branch that draws its unknowns, assumes its premises, and asserts that no goal fails.
#include "unheap/rewrite/handover/Handover.h"

#include "unheap/kernel/smt/Solver.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <unordered_map>

namespace unheap::handover {
namespace {

using namespace ir;

/// About ten seconds.
constexpr unsigned workForCore = 10'000'000;

/// A verifier is much quicker without the premises that do not matter, and to leave any out is sound.
std::vector<Expr> neededPremises(const check::Query &query, const smt::Solver &context) {
  std::vector<Expr> failures;
  failures.reserve(query.goals.size());
  for (const check::Query::Goal &goal : query.goals)
    failures.push_back(goal.failure);
  smt::Solver solver = context.sibling();
  solver.limitWork(workForCore);
  solver.add(anyOf(failures));
  if (solver.check(query.premises) != smt::Result::Unsatisfiable)
    return query.premises;
  std::vector<Expr> needed;
  for (std::size_t position : solver.unsatisfiableCore())
    needed.push_back(query.premises[position]);
  return needed;
}

/// Turns the formulas of one query into statements and into expressions over the program's variables.
class FormulaCompiler {
public:
  FormulaCompiler(Program &program, Block &out) : program_(program), out_(out) {}

  Expr compile(const Expr &formula) {
    if (formula.isConstant())
      return formula;
    if (auto known = values_.find(formula); known != values_.end())
      return known->second;
    if (formula.sort() == Sort::Stream)
      throw Error(ErrorKind::Unsupported, "this proof compares arrays of inputs, which only --target smt can express");
    Expr value = formula.isVariable() ? draw(formula.sort()) : compileOperation(formula);
    return values_[formula] = value;
  }

private:
  struct Application {
    std::vector<Expr> arguments;
    Expr value;
  };
  /// A function, or an array of inputs.
  using Symbol = std::pair<Op, std::uint32_t>;

  Expr compileOperation(const Expr &formula) {
    if (formula.op() == Op::Select && formula.operand(0).isVariable())
      return apply({Op::Select, formula.operand(0).symbol()}, {compile(formula.operand(1))});
    std::vector<Expr> operands;
    for (const Expr &operand : formula.operands())
      operands.push_back(compile(operand));
    return formula.op() == Op::Apply ? apply({Op::Apply, formula.symbol()}, operands)
                                     : named(withOperands(formula, operands));
  }

  /// Ackermann's reduction: the value is arbitrary, unless the function was applied to equal arguments before.
  Expr apply(Symbol symbol, const std::vector<Expr> &arguments) {
    Expr value = draw(Sort::Int);
    for (const Application &earlier : applications_[symbol]) {
      std::vector<Expr> areEqual;
      for (auto [now, before] : llvm::zip(arguments, earlier.arguments))
        areEqual.push_back(equal(now, before));
      if (!allOf(areEqual).isFalse())
        out_.emplace_back(Assume{implies(allOf(areEqual), equal(value, earlier.value))});
    }
    applications_[symbol].push_back({arguments, value});
    return value;
  }

  VarId declare(const char *stem, Sort sort) {
    return program_.addVariable(stem + std::to_string(program_.variables.size()), Type{sort}, Role::Temporary);
  }

  Expr draw(Sort sort) {
    VarId id = declare("any", sort);
    out_.emplace_back(Havoc{id});
    return program_.ref(id);
  }

  /// Formulas share their parts, which printing would repeat.
  Expr named(const Expr &value) {
    constexpr int mostNodes = 8;
    if (hasAtMostNodes(value, mostNodes))
      return value;
    VarId id = declare("part", value.sort());
    out_.emplace_back(Assign{id, value});
    return program_.ref(id);
  }

  Program &program_;
  Block &out_;
  std::unordered_map<Expr, Expr> values_;
  std::map<Symbol, std::vector<Application>> applications_;
};

} // namespace

emit::Output toC(const check::Conditions &conditions, emit::Target target) {
  Program program{.level = Level::Integers, .assumptions = conditions.assumptions};
  program.start = program.functions.add({.name = "main"});
  VarId chosen = program.addVariable("query", Type::unbounded(), Role::Ghost);
  program.body().emplace_back(Havoc{chosen});
  smt::Solver context;
  for (auto [number, query] : llvm::enumerate(conditions.queries)) {
    Block body;
    FormulaCompiler compiler(program, body);
    for (const Expr &premise : neededPremises(query, context)) {
      Expr holds = compiler.compile(premise);
      body.emplace_back(Assume{holds});
    }
    for (const check::Query::Goal &goal : query.goals) {
      Expr fails = compiler.compile(goal.failure);
      body.emplace_back(Assert{!fails});
    }
    body.emplace_back(Stop{});
    program.body().emplace_back(If{equal(program.ref(chosen), constant(number)), std::move(body)});
  }
  return emit::print(std::move(program), target, "the conditions of a proof, which holds if this program is safe");
}

} // namespace unheap::handover
