// That an interpretation of the relations satisfies the clauses, which are rebuilt from the program.
#include "unheap/kernel/proof/Formula.h"
#include "unheap/rewrite/chc/Clauses.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/rewrite/solution/Solution.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringMap.h>

namespace unheap::solution {
namespace {

using check::Conditions, check::Query;

/// A formula in which variable `i` stands for parameter `i`. Throws a usage `Error` for one that does not fit.
ir::Expr parseDefinition(const HornProof::Definition &definition, const chc::Relation &relation) {
  if (definition.parameters.size() != relation.parameters.size())
    throw Error(ErrorKind::Usage, "it has " + std::to_string(definition.parameters.size()) + " parameters, not " +
                                      std::to_string(relation.parameters.size()));
  auto parameterNamed = [&](std::string_view name) -> std::optional<ir::Expr> {
    std::size_t index = llvm::find(definition.parameters, name) - definition.parameters.begin();
    if (index == definition.parameters.size())
      return std::nullopt;
    return ir::variable(static_cast<ir::VarId>(index), ir::Type{relation.parameters[index].sort});
  };
  return proof::parseFormula(definition.formula, {.variable = parameterNamed});
}

class HornConditions {
public:
  HornConditions(const ir::Program &encoded, unsigned unrolling)
      : encoded_(encoded), system_(chc::clausesOf(encoded, {unrolling})) {}

  Conditions of(const std::vector<HornProof::Definition> &definitions) {
    if (std::optional<std::string> misfit = define(definitions))
      return {.misfit = misfit};
    Conditions conditions{.assumptions = encoded_.assumptions};
    for (const chc::Clause &clause : system_.clauses)
      if (Query query = queryFor(clause); !query.goals[0].failure.isFalse() && !ir::allOf(query.premises).isFalse())
        conditions.queries.push_back(std::move(query));
    return conditions;
  }

private:
  std::optional<std::string> define(const std::vector<HornProof::Definition> &definitions) {
    llvm::StringMap<const HornProof::Definition *> byName;
    for (const HornProof::Definition &definition : definitions)
      if (!byName.try_emplace(definition.predicate, &definition).second)
        return "the proof defines " + definition.predicate + " twice";
    for (const chc::Relation &relation : system_.relations) {
      const HornProof::Definition *definition = byName.lookup(relation.name);
      if (definition == nullptr)
        return placeOf(relation.location) + "the proof does not define " + relation.name;
      try {
        formulas_.add(parseDefinition(*definition, relation));
      } catch (const Error &error) {
        return placeOf(relation.location) + "the definition of " + relation.name + " does not fit: " + error.what();
      }
    }
    return std::nullopt;
  }

  ir::Expr meaningOf(const chc::Atom &atom) const {
    auto argumentFor = [&](ir::VarId parameter) { return std::optional(atom.arguments[indexOf(parameter)]); };
    return ir::implies(atom.guard, ir::substitute(formulas_[atom.relation], argumentFor));
  }

  Query queryFor(const chc::Clause &clause) const {
    Query query{clause.constraints};
    for (const chc::Atom &premise : clause.premises)
      query.premises.push_back(meaningOf(premise));
    query.goals.push_back({clause.head ? !meaningOf(*clause.head) : ir::boolean(true),
                           placeOf(clause.location) + "the clause " + describe(clause) + ", which says that " +
                               clause.claim + ", is false"});
    return query;
  }

  std::string describe(const chc::Clause &clause) const {
    std::string body;
    for (const chc::Atom &premise : clause.premises)
      body += (body.empty() ? "" : " && ") + system_.relations[premise.relation].name;
    return "'" + (body.empty() ? "start" : body) + " => " +
           (clause.head ? system_.relations[clause.head->relation].name : "no violation") + "'";
  }

  std::string placeOf(ir::Location location) const {
    std::string place = encoded_.describe(location);
    return place.empty() ? place : place + ": ";
  }

  const ir::Program &encoded_;
  chc::System system_;
  Table<chc::RelationId, ir::Expr> formulas_;
};

} // namespace

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const HornProof &proof) {
  lower::LoweringOptions lowering = proof.lowering;
  lowering.properties = properties;
  ir::Program encoded = encode::encodeHeap(optimise::lowerAndOptimise(program, lowering), proof.encoding).program;
  return HornConditions(encoded, proof.unrolling).of(proof.definitions);
}

check::Judgement checkHorn(const ir::Program &program, ir::PropertySet properties, const HornProof &proof) {
  constexpr unsigned workPerClause = 60'000'000; // About a minute.
  return check::decide(conditionsOf(program, properties, proof), workPerClause);
}

} // namespace unheap::solution
