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

engine::Answer confirm(const engine::Problem &problem, const encode::EncodedProgram &encoded,
                       const std::vector<Integer> &hints) {
  // Most of an abstraction's counterexamples are spurious, and deserve no more than a glance.
  constexpr search::Effort glance{100'000, 100'000};
  std::optional<interp::Inputs> inputs = encoded.approximations.empty()
                                             ? search::findCounterexample(problem, hints)
                                             : search::findCounterexample(problem, hints, glance);
  if (inputs)
    return std::move(*inputs);
  return engine::Undecided{explainUnconfirmed(encoded)};
}

/// A loop's relation is a premise of a clause for itself or for an earlier control relation.
std::optional<ir::Location> findLoop(const chc::System &system) {
  for (const chc::Clause &clause : system.clauses)
    if (clause.head && system.relations[clause.head->relation].isControl && !clause.premises.empty() &&
        clause.premises.front().relation >= clause.head->relation)
      return clause.location;
  return std::nullopt;
}

} // namespace

engine::Answer solve(const engine::Problem &problem, const Recipe &recipe, const engine::Progress &progress) {
  progress("encoding");
  ir::PropertySet expressible = problem.properties;
  expressible.erase(ir::Property::ValidMemtrack);
  proof::HornProof argument{
      .lowering = {expressible, recipe.assumeNonNull}, .encoding = recipe.encoding, .unrolling = recipe.unrolling};
  encode::EncodedProgram encoded =
      encode::encodeHeap(lower::lowerToObjects(problem.program, argument.lowering), recipe.encoding);
  chc::System clauses = chc::clausesOf(encoded.program, {recipe.unrolling});
  if (std::optional<ir::Location> loop = recipe.needsNoLoops ? findLoop(clauses) : std::nullopt)
    return engine::Undecided{"the loop at " + encoded.program.describe(*loop) + " cannot be unrolled"};

  chc::System plain = chc::withoutGuards(clauses);
  progress("solving " + std::to_string(plain.clauses.size()) + " clauses over " +
           std::to_string(plain.relations.size()) + " relations");
  smt::HornAnswer answer = smt::solveHorn(plain);
  if (const auto *failure = std::get_if<smt::HornFailure>(&answer))
    return engine::Undecided{"Spacer gave up: " + failure->reason};
  if (const auto *derivation = std::get_if<smt::Derivation>(&answer)) {
    progress("looking for the run behind Spacer's counterexample");
    return confirm(problem, encoded, inputsIn(*derivation, plain));
  }

  if (expressible != problem.properties)
    return engine::Undecided{"Spacer finds no other violation, but the encodings cannot express valid-memtrack"};
  for (chc::RelationId id : clauses.relations.ids())
    argument.definitions.push_back(
        definitionOf(clauses.relations[id], std::get<smt::HornModel>(answer).definitions[id]));
  return proof::Proof{problem.properties, std::move(argument)};
}

} // namespace unheap::horn
