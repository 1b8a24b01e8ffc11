#include "Paths.h"

#include <algorithm>

namespace unheap::chc {

using namespace ir;

namespace {

/// Leaves the two lists with their common prefix in `first`, and returns what followed in each.
std::pair<std::vector<Expr>, std::vector<Expr>> splitOffRests(std::vector<Expr> &first,
                                                              const std::vector<Expr> &second) {
  auto [firstRest, secondRest] = std::mismatch(first.begin(), first.end(), second.begin(), second.end());
  std::pair rests{std::vector<Expr>(firstRest, first.end()), std::vector<Expr>(secondRest, second.end())};
  first.erase(firstRest, first.end());
  return rests;
}

} // namespace

bool Paths::sharesBlockWith(const Paths &other) const {
  return start && other.start ? start->relation == other.start->relation : !start && !other.start;
}

Expr Paths::decide(const Expr &condition) const {
  if (condition.isConstant())
    return condition;
  Expr negation = !condition;
  for (const Expr &known : conditions)
    if (known == condition || known == negation)
      return boolean(known == condition);
  return condition;
}

bool Paths::restrict(const Expr &condition) {
  Expr decided = decide(condition);
  if (!decided.isConstant())
    conditions.push_back(decided);
  return !decided.isFalse();
}

void Paths::merge(Paths other, const Program &program, Terms &terms) {
  auto [mine, theirs] = splitOffRests(conditions, other.conditions);
  bool partedAtOnce = !mine.empty() && !theirs.empty() && (mine[0] == !theirs[0] || theirs[0] == !mine[0]);
  Expr isMine = terms.named("branch", partedAtOnce ? mine[0] : allOf(mine));
  if (!partedAtOnce)
    conditions.push_back(terms.named("path", isMine || allOf(theirs)));
  else if (mine.size() > 1 || theirs.size() > 1)
    conditions.push_back(terms.named("path", allOf(mine) || allOf(theirs)));

  for (auto &[id, value] : values)
    if (const Expr &theirValue = other.values.at(id); value != theirValue)
      value = terms.named(program.variables[id].name, ite(isMine, value, theirValue));

  for (const auto &[order, atom] : other.premises)
    premises.try_emplace(order, Atom{atom.relation, atom.arguments, boolean(false)});
  for (auto &[order, atom] : premises) {
    auto shared = other.premises.find(order);
    Expr theirGuard = shared == other.premises.end() ? boolean(false) : shared->second.guard;
    if (atom.guard != theirGuard)
      atom.guard = terms.named("assumed", ite(isMine, atom.guard, theirGuard));
  }

  clauses = std::max(clauses, other.clauses);
  steps = std::max(steps, other.steps);
}

Clause Paths::body() const {
  Clause clause;
  if (start)
    clause.premises.push_back(*start);
  for (const auto &[order, atom] : premises)
    clause.premises.push_back(atom);
  clause.constraints = conditions;
  return clause;
}

} // namespace unheap::chc
