// Checks an interpretation of the relations against clauses that are rebuilt from the program.
#include "unheap/chc/Clauses.h"
#include "unheap/check/Checker.h"
#include "unheap/proof/Formula.h"
#include "unheap/smt/Solver.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringMap.h>

namespace unheap::check {
namespace {

/// About a minute for one clause.
constexpr unsigned hornClauseWork = 60'000'000;

/// A formula in which variable `i` stands for parameter `i`. Throws a usage `Error` for one that does not fit.
ir::Expr parseDefinition(const proof::HornProof::Definition &definition, const chc::Relation &relation) {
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

class HornChecker {
public:
  HornChecker(const ir::Program &encoded, unsigned unrolling)
      : encoded_(encoded), system_(chc::clausesOf(encoded, {unrolling})) {
    solver_.limitWork(hornClauseWork);
  }

  std::optional<std::string> findFault(const std::vector<proof::HornProof::Definition> &definitions) {
    if (std::optional<std::string> fault = define(definitions))
      return fault;
    for (const chc::Clause &clause : system_.clauses)
      if (smt::Result result = refute(clause); result != smt::Result::Unsatisfiable)
        return placeOf(clause.location) + "the clause " + describe(clause) + ", which says that " + clause.claim +
               (result == smt::Result::Satisfiable ? ", is false" : ", is too hard for the solver");
    return std::nullopt;
  }

private:
  std::optional<std::string> define(const std::vector<proof::HornProof::Definition> &definitions) {
    llvm::StringMap<const proof::HornProof::Definition *> byName;
    for (const proof::HornProof::Definition &definition : definitions)
      if (!byName.try_emplace(definition.predicate, &definition).second)
        return "the proof defines " + definition.predicate + " twice";
    for (const chc::Relation &relation : system_.relations) {
      const proof::HornProof::Definition *definition = byName.lookup(relation.name);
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

  /// Looks for values that satisfy the body and not the head.
  smt::Result refute(const chc::Clause &clause) {
    std::vector<ir::Expr> parts = clause.constraints;
    for (const chc::Atom &premise : clause.premises)
      parts.push_back(meaningOf(premise));
    if (clause.head)
      parts.push_back(!meaningOf(*clause.head));
    ir::Expr refutation = ir::allOf(parts);
    if (refutation.isFalse())
      return smt::Result::Unsatisfiable;
    solver_.push();
    solver_.add(refutation);
    smt::Result result = solver_.check();
    solver_.pop();
    return result;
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
  smt::Solver solver_;
};

} // namespace

Judgement checkHorn(const ir::Program &program, ir::PropertySet properties, const proof::HornProof &proof) {
  lower::LoweringOptions lowering = proof.lowering;
  lowering.properties = properties;
  ir::Program encoded = encode::encodeHeap(lower::lowerToObjects(program, lowering), proof.encoding).program;
  if (std::optional<std::string> fault = HornChecker(encoded, proof.unrolling).findFault(proof.definitions))
    return {.rejection = std::move(fault)};
  return {.assumptions = std::move(encoded.assumptions)};
}

} // namespace unheap::check
