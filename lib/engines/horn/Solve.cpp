#include "Solve.h"

#include "Hints.h"
#include "unheap/engines/search/Search.h"
#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/rewrite/solution/Solution.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::horn {
namespace {

/// `relation` is as the checker knows it. The formula may have one more parameter, a guard, which is true there.
solution::HornProof::Definition definitionOf(const chc::Relation &relation, const ir::Expr &formula) {
  solution::HornProof::Definition definition{relation.name};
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

/// The control relations are numbered in the order of the program, so a loop is a clause that does not lead onward.
std::optional<ir::Location> findLoop(const chc::System &system) {
  for (const chc::Clause &clause : system.clauses)
    if (clause.head && system.relations[clause.head->relation].isControl && !clause.premises.empty() &&
        clause.premises.front().relation >= clause.head->relation)
      return clause.location;
  return std::nullopt;
}

/// Why the clauses may have no model although no run of the original program fails.
std::string explainUnconfirmed(const ir::Program &original, const encode::EncodedProgram &encoded) {
  std::vector<std::string> causes = encoded.approximations;
  bool givesUp = false;
  ir::forEachStatement(encoded.program.body(), [&](const ir::Stmt &statement) {
    if (const auto *giveUp = statement.as<ir::GiveUp>(); giveUp != nullptr && !std::exchange(givesUp, true))
      causes.push_back(encoded.program.describe(statement.location) + ": " + giveUp->reason);
  });
  if (!original.predicates.empty())
    causes.emplace_back("a run may assume of a predicate what only another run asserts");
  std::string reason = "Spacer derived a violation, but no run of the program confirms it";
  return causes.empty() ? reason : reason + "; it may be spurious (" + llvm::join(causes, "; ") + ")";
}

class HornRun {
public:
  HornRun(const engine::Problem &problem, const Recipe &recipe, const engine::Progress &progress)
      : problem_(problem), recipe_(recipe), progress_(progress),
        argument_{.lowering = {problem.properties, recipe.assumeNonNull},
                  .encoding = recipe.encoding,
                  .unrolling = recipe.unrolling} {}

  engine::Answer solve() {
    progress_("encoding");
    encode::EncodedProgram encoded =
        encode::encodeHeap(optimise::lowerAndOptimise(problem_.program, argument_.lowering), argument_.encoding);
    chc::System clauses = chc::clausesOf(encoded.program, {argument_.unrolling});
    if (std::optional<ir::Location> loop = recipe_.needsNoLoops ? findLoop(clauses) : std::nullopt)
      return engine::Undecided{"the loop at " + encoded.program.describe(*loop) + " cannot be unrolled"};

    chc::System plain = chc::withoutGuards(clauses);
    progress_("solving " + std::to_string(plain.clauses.size()) + " clauses over " +
              std::to_string(plain.relations.size()) + " relations");
    HornAnswer answer = solveHorn(plain);
    if (const auto *model = std::get_if<HornModel>(&answer))
      return proofFrom(*model, clauses);
    if (const auto *derivation = std::get_if<Derivation>(&answer))
      return confirm(inputsIn(*derivation, plain), encoded);
    return engine::Undecided{"Spacer gave up: " + std::get<HornFailure>(answer).reason};
  }

private:
  engine::Answer proofFrom(const HornModel &model, const chc::System &clauses) {
    for (chc::RelationId id : clauses.relations.ids())
      argument_.definitions.push_back(definitionOf(clauses.relations[id], model.definitions[id]));
    return proof::Proof{problem_.properties, solution::toForeign(argument_)};
  }

  engine::Answer confirm(const std::vector<Integer> &hints, const encode::EncodedProgram &encoded) {
    progress_("looking for the run behind Spacer's counterexample");
    // Spacer does better when signed integers are unbounded, but its run may then be one that overflows.
    bool mayOverflow = !argument_.lowering.assumeNoOverflow && !problem_.properties.contains(ir::Property::NoOverflow);
    bool isExact = encoded.approximations.empty();
    constexpr search::Effort glance{100'000, 100'000};
    std::optional<interp::Inputs> inputs = isExact && !mayOverflow
                                               ? search::findCounterexample(problem_, hints)
                                               : search::findCounterexample(problem_, hints, glance);
    if (inputs)
      return std::move(*inputs);
    if (!isExact || !mayOverflow)
      return engine::Undecided{explainUnconfirmed(problem_.program, encoded)};
    argument_.lowering.assumeNoOverflow = true;
    return solve();
  }

  const engine::Problem &problem_;
  const Recipe &recipe_;
  const engine::Progress &progress_;
  solution::HornProof argument_;
};

} // namespace

engine::Answer solve(const engine::Problem &problem, const Recipe &recipe, const engine::Progress &progress) {
  return HornRun(problem, recipe, progress).solve();
}

} // namespace unheap::horn
