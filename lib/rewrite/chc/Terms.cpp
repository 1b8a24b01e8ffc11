#include "Terms.h"

#include <map>
#include <set>

namespace unheap::chc {

using namespace ir;

namespace {

bool isShort(const Expr &term) {
  if (term.op() == Op::Not)
    return term.operand(0).isVariable();
  if (term.op() == Op::Add || term.op() == Op::Sub)
    return term.operand(0).isVariable() && term.operand(1).isConstant();
  return term.isConstant() || term.isVariable();
}

} // namespace

Expr Terms::fresh(const std::string &name, Sort sort) {
  facts_.add(boolean(true));
  return variable(variables_.add({name}), typeOf(sort));
}

Expr Terms::arbitrary(const std::string &name, Type type) {
  Expr term = fresh(name, type.sort);
  if (type.isMachine())
    facts_[term.variable()] = inRange(type, term);
  return term;
}

Expr Terms::named(const std::string &name, const Expr &value) {
  if (isShort(value))
    return value;
  auto [entry, isNew] = names_.try_emplace(value);
  if (isNew) {
    entry->second = fresh(name, value.sort());
    facts_[entry->second.variable()] = equal(entry->second, value);
  }
  return entry->second;
}

void Terms::markAsInput(const Expr &term) {
  if (term.isVariable())
    variables_[term.variable()].isInput = true;
}

void Terms::addFacts(Clause &clause) const {
  std::set<VarId> needed;
  std::vector<VarId> worklist;
  auto need = [&](VarId id) {
    if (needed.insert(id).second)
      worklist.push_back(id);
  };
  forEachExpr(clause, [&](const Expr &expr) { forEachVariable(expr, need); });
  while (!worklist.empty()) {
    VarId id = worklist.back();
    worklist.pop_back();
    forEachVariable(facts_[id], need);
  }

  std::vector<Expr> facts;
  for (VarId id : needed)
    if (!facts_[id].isTrue())
      facts.push_back(facts_[id]);
  clause.constraints.insert(clause.constraints.begin(), facts.begin(), facts.end());
}

void forEachExpr(const Clause &clause, llvm::function_ref<void(const Expr &)> visit) {
  auto visitAtom = [&](const Atom &atom) {
    for (const Expr &argument : atom.arguments)
      visit(argument);
    visit(atom.guard);
  };
  for (const Atom &premise : clause.premises)
    visitAtom(premise);
  for (const Expr &constraint : clause.constraints)
    visit(constraint);
  if (clause.head)
    visitAtom(*clause.head);
}

bool isNonlinear(const Clause &clause) {
  bool found = false;
  forEachExpr(clause, [&](const Expr &expr) {
    forEachNode(expr, [&](const Expr &node) {
      bool scales = node.op() == Op::Mul || node.op() == Op::FloorDiv || node.op() == Op::Mod;
      found |= scales && !node.operand(1).isConstant();
    });
  });
  return found;
}

std::vector<Expr> variablesOf(const Clause &clause) {
  std::map<VarId, Expr> found;
  forEachExpr(clause, [&](const Expr &expr) {
    forEachNode(expr, [&](const Expr &node) {
      if (node.isVariable())
        found.try_emplace(node.variable(), node);
    });
  });
  std::vector<Expr> variables;
  variables.reserve(found.size());
  for (const auto &[id, node] : found)
    variables.push_back(node);
  return variables;
}

} // namespace unheap::chc
