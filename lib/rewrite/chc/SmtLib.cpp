#include "Terms.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

#include <map>
#include <set>

namespace unheap::chc {

using namespace ir;

namespace {

/// CHC-COMP allows one query, so each of ours derives this instead. No C identifier has a dot.
constexpr const char *violationSymbol = "unheap.violation";

const char *sortName(Sort sort) {
  return sort == Sort::Bool ? "Bool" : sort == Sort::Stream ? "(Array Int Int)" : "Int";
}

const char *operatorName(Op op) {
  switch (op) {
  case Op::Add:
    return "+";
  case Op::Sub:
    return "-";
  case Op::Mul:
    return "*";
  case Op::FloorDiv:
    return "div";
  case Op::Mod:
    return "mod";
  case Op::Equal:
    return "=";
  case Op::Less:
    return "<";
  case Op::LessEqual:
    return "<=";
  case Op::Not:
    return "not";
  case Op::And:
    return "and";
  case Op::Or:
    return "or";
  case Op::Ite:
    return "ite";
  case Op::Select:
    return "select";
  default:
    internalError("a Horn clause holds an operation that SMT-LIB lacks");
  }
}

std::string symbolOf(const std::string &name) { return llvm::isASCII(name) ? name : "|" + name + "|"; }

/// A user's predicate keeps its name, unless SMT-LIB has a meaning for that.
std::string relationSymbol(const Relation &relation) {
  static constexpr std::array reserved{
      "BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING", "_",      "abs",     "and",    "as",  "assert",
      "const",  "div",     "distinct",    "echo",    "exists", "exit",   "false",   "forall", "iff", "implies",
      "is_int", "ite",     "lambda",      "let",     "match",  "mod",    "not",     "or",     "par", "pop",
      "push",   "rem",     "reset",       "select",  "store",  "to_int", "to_real", "true",   "xor"};
  return symbolOf(llvm::is_contained(reserved, relation.name) ? "user." + relation.name : relation.name);
}

/// Prints one rule, in which every argument of an atom is a variable, and those of the head are distinct.
class RulePrinter {
public:
  RulePrinter(const System &system, const Clause &clause) : system_(system) {
    for (const Expr &node : variablesOf(clause))
      symbols_[node.variable()] = bind(system.variables[node.variable()].name, node.sort());
    for (const Expr &constraint : clause.constraints)
      constraints_.push_back(term(constraint));
    for (const Atom &premise : clause.premises)
      tail_.push_back(atom(premise));
    head_ = clause.head ? atom(*clause.head) : violationSymbol;
    llvm::append_range(tail_, constraints_);
    if (bindings_.empty())
      bind("unused", Sort::Bool);
  }

  std::string text() const {
    std::string tail = tail_.empty()       ? "true"
                       : tail_.size() == 1 ? tail_.front()
                                           : "(and " + llvm::join(tail_, "\n           ") + ")";
    return "(assert (forall (" + llvm::join(bindings_, " ") + ")\n  (=> " + tail + "\n      " + head_ + ")))\n";
  }

private:
  std::string bind(const std::string &name, Sort sort) {
    std::string symbol = symbolOf(name + "." + std::to_string(versions_[name]++));
    bindings_.push_back("(" + symbol + " " + sortName(sort) + ")");
    return symbol;
  }

  std::string atom(const Atom &applied) {
    const Relation &relation = system_.relations[applied.relation];
    std::string text = relationSymbol(relation);
    std::set<VarId> passed;
    for (auto [argument, parameter] : llvm::zip_equal(applied.arguments, relation.parameters)) {
      std::string symbol = term(argument);
      if (!argument.isVariable() || !passed.insert(argument.variable()).second) {
        std::string value = std::exchange(symbol, bind(parameter.name, parameter.sort));
        constraints_.push_back("(= " + symbol + " " + value + ")");
      }
      text += " " + symbol;
    }
    return applied.arguments.empty() ? text : "(" + text + ")";
  }

  std::string term(const Expr &expr) const {
    if (expr.isVariable())
      return symbols_.at(expr.variable());
    if (expr.isConstant() && expr.sort() == Sort::Bool)
      return expr.isTrue() ? "true" : "false";
    if (expr.isConstant())
      return expr.value() < 0 ? "(- " + toString(expr.value()).substr(1) + ")" : toString(expr.value());
    std::string text = std::string("(") + operatorName(expr.op());
    for (const Expr &operand : expr.operands())
      text += " " + term(operand);
    return text + ")";
  }

  const System &system_;
  llvm::StringMap<unsigned> versions_;
  std::map<VarId, std::string> symbols_;
  std::vector<std::string> bindings_;
  std::vector<std::string> constraints_;
  std::vector<std::string> tail_;
  std::string head_;
};

std::string declaration(const Relation &relation) {
  std::vector<std::string> sorts;
  sorts.reserve(relation.parameters.size());
  for (const Relation::Parameter &parameter : relation.parameters)
    sorts.emplace_back(sortName(parameter.sort));
  return "(declare-fun " + relationSymbol(relation) + " (" + llvm::join(sorts, " ") + ") Bool)\n";
}

/// A comment ends at a line break, which the user's file names and messages may hold.
std::string commentOn(const Program &program, const Clause &clause) {
  std::string place = program.describe(clause.location);
  std::string text = place.empty() ? clause.claim : place + ": " + clause.claim;
  std::ranges::replace_if(text, [](char letter) { return !llvm::isPrint(letter); }, '?');
  return "; " + text + "\n";
}

} // namespace

std::string toSmtLib(const Program &program) { return toSmtLib(withoutGuards(clausesOf(program)), program); }

std::string toSmtLib(const System &system, const Program &program) {
  std::string text = "(set-logic HORN)\n\n";
  for (const Relation &relation : system.relations)
    text += declaration(relation);
  text += std::string("(declare-fun ") + violationSymbol + " () Bool)\n";
  for (const Clause &clause : system.clauses)
    text += "\n" + commentOn(program, clause) + RulePrinter(system, clause).text();
  text += std::string("\n(assert (forall ((unused.0 Bool)) (=> ") + violationSymbol + " false)))\n";
  return text + "(check-sat)\n(exit)\n";
}

} // namespace unheap::chc
