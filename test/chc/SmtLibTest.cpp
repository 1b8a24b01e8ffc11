#include "Programs.h"

#include "unheap/rewrite/chc/Clauses.h"
#include "unheap/system/Run.h"

#include <gtest/gtest.h>
#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <set>

namespace unheap::chc {
namespace {

using namespace ir;

/// A symbol, or a list.
struct SExpr {
  std::string symbol;
  std::vector<SExpr> items;

  bool isCallOf(const std::string &name) const { return !items.empty() && items.front().symbol == name; }
};

/// Reads up to the end of the text, or past the parenthesis that closes the list.
std::vector<SExpr> readList(llvm::StringRef &text) {
  std::vector<SExpr> items;
  while (!(text = text.ltrim()).empty() && !text.consume_front(")")) {
    if (text.starts_with(";")) {
      text = text.split('\n').second;
    } else if (text.consume_front("(")) {
      items.push_back({.items = readList(text)});
    } else {
      items.push_back({text.substr(0, text.find_first_of("() \n")).str()});
      text = text.drop_front(items.back().symbol.size());
    }
  }
  return items;
}

/// The grammar of CHC-COMP's format.
class FormatChecker {
public:
  /// The first rule that the text breaks, or nothing.
  std::string findFault(llvm::StringRef text) {
    std::vector<SExpr> commands = readList(text);
    auto next = commands.begin();
    auto comesNext = [&](const char *name) { return next != commands.end() && next->isCallOf(name); };
    if (!comesNext("set-logic") || (next++)->items.at(1).symbol != "HORN")
      return "logic";
    for (; comesNext("declare-fun"); ++next)
      if (next->items.at(3).symbol != "Bool" || !relations_.insert(next->items[1].symbol).second)
        return "declaration";
    for (; comesNext("assert") && !sawQuery_; ++next)
      if (std::string fault = findFaultInRule(next->items.at(1)); !fault.empty())
        return fault;
    if (!sawQuery_ || !comesNext("check-sat"))
      return "one query, last";
    ++next;
    if (comesNext("exit"))
      ++next;
    return next == commands.end() ? "" : "ending";
  }

private:
  std::string findFaultInRule(const SExpr &rule) {
    if (!rule.isCallOf("forall") || rule.items.at(1).items.empty() || !rule.items.at(2).isCallOf("=>"))
      return "shape";
    variables_.clear();
    for (const SExpr &binding : rule.items[1].items)
      if (!variables_.insert(binding.items.at(0).symbol).second)
        return "bound twice";
    const SExpr &tail = rule.items[2].items.at(1), &head = rule.items[2].items.at(2);
    sawQuery_ = head.symbol == "false";
    std::set<std::string> distinct;
    for (const SExpr &item : head.items)
      distinct.insert(item.symbol);
    if (!sawQuery_ && (!isAtom(head) || distinct.size() != head.items.size()))
      return "head";
    auto parts = tail.isCallOf("and") ? llvm::ArrayRef(tail.items).drop_front() : llvm::ArrayRef(tail);
    parts = parts.drop_while([&](const SExpr &part) { return isAtom(part); });
    return llvm::all_of(parts, [&](const SExpr &part) { return isConstraint(part); }) ? "" : "tail";
  }

  bool isAtom(const SExpr &term) const {
    if (term.items.empty())
      return relations_.contains(term.symbol);
    return relations_.contains(term.items.front().symbol) &&
           llvm::all_of(llvm::drop_begin(term.items), [&](const SExpr &x) { return variables_.contains(x.symbol); });
  }

  bool isConstraint(const SExpr &term) const {
    const std::set<std::string> operators{"+",  "-",   "*",   "div", "mod", "=",     "<",
                                          "<=", "not", "and", "or",  "ite", "select"};
    if (term.items.empty())
      return variables_.contains(term.symbol) || term.symbol == "true" || term.symbol == "false" ||
             term.symbol.find_first_not_of("0123456789") == std::string::npos;
    return operators.contains(term.items.front().symbol) &&
           llvm::all_of(llvm::drop_begin(term.items), [&](const SExpr &operand) { return isConstraint(operand); });
  }

  std::set<std::string> relations_;
  std::set<std::string> variables_;
  bool sawQuery_ = false;
};

/// Uses all that needs care: names that SMT-LIB has taken, a stream, guards, repeated and negative arguments, bit
/// operations, and a message of several lines. It is safe when `limit` is at least 6.
Program awkwardProgram(Integer limit) {
  Program program = emptyProgram();
  Type byte = Type::machine(8, true);
  PredicateId pair = program.predicates.add({"select", {{"x", {}}, {"x", {}}}});
  PredicateId flag = program.predicates.add({"loop1", {}});
  Expr stream = input(program, "and", Type::stream()), n = input(program, "let", byte);
  Expr i = declare(program, "div"), got = declare(program, "got");
  Expr bits = bitwise(Op::BitAnd, byte, n, constant(6));
  program.body().insert(
      program.body().end(),
      {AssertPredicate{flag, {}}, AssertPredicate{pair, {constant(-1), constant(-1)}},
       AssertPredicate{pair, {bits, bits}},
       Loop{{If{equal(select(stream, i), constant(0)), {Break{}}}, assign(i, i + constant(1))}},
       If{less(constant(1), i), {Havoc{got.variable()}, AssumePredicate{flag, {}}, AssumePredicate{pair, {got, got}}}},
       Stmt(Assert{lessEqual(got, constant(limit)), Property::UnreachCall, "small\n(assert false)"}, {0, 7, 3}),
       Assert{lessEqual(constant(0), i)}});
  return program;
}

TEST(SmtLib, FollowsTheFormatOfChcComp) {
  EXPECT_EQ(FormatChecker().findFault(toSmtLib(awkwardProgram(6))), "");
  EXPECT_EQ(FormatChecker().findFault(toSmtLib(emptyProgram())), "");
}

TEST(SmtLib, TheFormatCheckerFindsFaults) {
  auto faultIn = [](const std::string &implication) {
    return FormatChecker().findFault(
        "(set-logic HORN) (declare-fun P (Int Int) Bool) (assert (forall ((x Int) (y Int)) " + implication +
        ")) (check-sat)");
  };
  EXPECT_EQ(faultIn("(=> (and (P x y) (< x 1)) false)"), "");
  EXPECT_EQ(faultIn("(=> (and (< x 1) (P x y)) false)"), "tail");
  EXPECT_EQ(faultIn("(=> (P x 1) false)"), "tail");
  EXPECT_EQ(faultIn("(=> (< x -1) false)"), "tail");
  EXPECT_EQ(faultIn("(=> true (P x x))"), "head");
  EXPECT_EQ(faultIn("(=> true (P x y))"), "one query, last");
}

TEST(SmtLib, GivesTheSourceLineOfEachAssertion) {
  EXPECT_NE(toSmtLib(awkwardProgram(6)).find("; test.c:7:3: unreach-call holds (small?(assert false))\n"),
            std::string::npos);
}

TEST(SmtLib, MeansTheSameToAnotherSolver) {
  if (!process::findProgram("z3"))
    GTEST_SKIP() << "the z3 program is not installed";
  for (Integer limit : {5, 6}) {
    process::CommandResult result =
        process::run({.arguments = {"z3", "in.smt2"}, .files = {{"in.smt2", toSmtLib(awkwardProgram(limit))}}});
    EXPECT_EQ(result.output, limit == 6 ? "sat\n" : "unsat\n");
  }
}

} // namespace
} // namespace unheap::chc
