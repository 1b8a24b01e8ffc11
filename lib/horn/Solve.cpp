#include "Solve.h"

#include "Hints.h"
#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"
#include "unheap/search/Search.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::horn {
namespace {

/// `relation` is as the checker knows it. The formula may have one more parameter, a guard, which is true there.
proof::HornProof::Definition definitionOf(const chc::Relation &relation, const ir::Expr &formula) {
  proof::HornProof::Definition definition{relation.name};
  for (const chc::Relation::Parameter &parameter : relation.parameters)
    definition.parameters.push_back(parameter.name);
  ir::Expr unguarded = ir::substitute(formula, [&](ir::VarId id) {
    return indexOf(id) == relation.parameters.size() ? std::optional(ir::boolean(true)) : std::nullopt;
  });
  definition.formula = ir::toText(unguarded, [&](const ir::Expr &leaf, const std::vector<std::string> &) {
    return definition.parameters[indexOf(leaf.variable())];
  });
  return definition;
}

/// Why the clauses may have no model although the program is safe.
std::string explainUnconfirmed(const encode::EncodedProgram &encoded) {
  std::vector<std::string> causes = encoded.approximations;
  ir::forEachStatement(encoded.program.body(), [&](const ir::Stmt &statement) {
    const auto *giveUp = statement.as<ir::GiveUp>();
    const auto *havoc = statement.as<ir::Havoc>();
    bool isUnmodelled = havoc != nullptr && havoc->origin == ir::Origin::Unmodelled;
    if ((giveUp != nullptr || isUnmodelled) && causes.size() < encoded.approximations.size() + 2)
      causes.push_back(encoded.program.describe(statement.location) + ": " +
                       (isUnmodelled ? havoc->source + " is not modelled" : giveUp->reason));
  });
  std::string reason = "Spacer derived a violation, but no run of the program confirms it";
  return causes.empty() ? reason : reason + "; it may be spurious (" + llvm::join(causes, "; ") + ")";
}

} // namespace

engine::Answer solve(const engine::Problem &problem, const Recipe &recipe, const engine::Progress &progress) {
  progress("encoding");
  proof::HornProof argument{.lowering = {problem.properties, recipe.assumeNonNull, recipe.assumeNoOverflow},
                            .encoding = recipe.encoding,
                            .unrolling = recipe.unrolling};
  encode::EncodedProgram encoded =
      encode::encodeHeap(lower::lowerToObjects(problem.program, argument.lowering), recipe.encoding);
  chc::System clauses = chc::clausesOf(encoded.program, {recipe.unrolling});
  chc::System plain = chc::withoutGuards(clauses);

  progress("solving " + std::to_string(plain.clauses.size()) + " clauses over " +
           std::to_string(plain.relations.size()) + " relations");
  smt::HornAnswer answer = smt::solveHorn(plain);
  if (const auto *failure = std::get_if<smt::HornFailure>(&answer))
    return engine::Undecided{"Spacer gave up: " + failure->reason};
  if (const auto *model = std::get_if<smt::HornModel>(&answer)) {
    for (chc::RelationId id : clauses.relations.ids())
      argument.definitions.push_back(definitionOf(clauses.relations[id], model->definitions[id]));
    return proof::Proof{problem.properties, std::move(argument)};
  }

  progress("looking for the run behind Spacer's counterexample");
  std::vector<Integer> hints = inputsIn(std::get<smt::Derivation>(answer), plain);
  if (std::optional<interp::Inputs> inputs = search::findCounterexample(problem, hints))
    return std::move(*inputs);
  return engine::Undecided{explainUnconfirmed(encoded)};
}

} // namespace unheap::horn
