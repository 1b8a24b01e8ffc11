#include "Terms.h"

namespace unheap::chc {

using namespace ir;

namespace {

/// Gives the relation its last parameter, and returns the clause that makes it hold where that is false.
Clause addGuardParameter(System &system, RelationId id) {
  Relation &relation = system.relations[id];
  Atom head{id};
  for (const Relation::Parameter &parameter : relation.parameters)
    head.arguments.push_back(variable(system.variables.add({parameter.name}), typeOf(parameter.sort)));
  head.arguments.push_back(boolean(false));
  relation.parameters.push_back({"assumed", Sort::Bool});
  return {.head = head, .claim = "a path that does not assume " + relation.name + " needs nothing of it"};
}

} // namespace

System withoutGuards(System system) {
  Table<RelationId, bool> isGuarded(system.relations.size(), false);
  for (const Clause &clause : system.clauses)
    for (const Atom &premise : clause.premises)
      if (!premise.guard.isTrue())
        isGuarded[premise.relation] = true;

  auto passGuard = [&](Atom &atom) {
    if (isGuarded[atom.relation])
      atom.arguments.push_back(std::exchange(atom.guard, boolean(true)));
  };
  for (Clause &clause : system.clauses) {
    for (Atom &premise : clause.premises)
      passGuard(premise);
    if (clause.head)
      passGuard(*clause.head);
  }
  for (RelationId id : system.relations.ids())
    if (isGuarded[id])
      system.clauses.push_back(addGuardParameter(system, id));
  return system;
}

} // namespace unheap::chc
