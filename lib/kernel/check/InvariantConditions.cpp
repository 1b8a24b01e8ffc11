// That loop invariants hold at first, are kept by every step, and rule out every violation.
#include "unheap/kernel/check/Conditions.h"

#include "unheap/kernel/proof/Formula.h"
#include "unheap/kernel/vc/Instances.h"
#include "unheap/kernel/vc/Ownership.h"
#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::check {
namespace {

class InvariantConditions {
public:
  InvariantConditions(const vc::System &system, const proof::InvariantProof &proof)
      : system_(system), logic_(system.logic()), proof_(proof) {}

  Conditions build() {
    if (proof_.loops.size() != system_.loopCount())
      return {.misfit = "the proof has invariants for " + std::to_string(proof_.loops.size()) +
                        " loops, and the program needs " + std::to_string(system_.loopCount())};
    try {
      readClauses();
      if (system_.tracksObjects())
        readOwnership();
    } catch (const Error &error) {
      return {.misfit = std::string("the proof does not fit the program: ") + error.what()};
    }
    Conditions conditions{.assumptions = system_.program().assumptions};
    for (const vc::Step &step : system_.steps())
      if (Query query = queryFor(step); !query.goals.empty())
        conditions.queries.push_back(std::move(query));
    return conditions;
  }

private:
  void readClauses() {
    for (const proof::InvariantProof::LoopInvariant &loop : proof_.loops) {
      std::vector<ir::Expr> &clauses = invariants_.emplace_back();
      for (const std::string &text : loop.clauses) {
        clauses.push_back(proof::parseClause(text, logic_));
        if (logic_.propheciesIn(clauses.back()).size() > 3)
          throw Error(ErrorKind::Usage, "'" + text + "' has more than three prophecy variables");
      }
    }
  }

  void readOwnership() {
    ownership_.emplace();
    for (std::size_t loop = 0; loop < system_.loopCount(); ++loop) {
      std::vector<ir::Root> &owners = ownership_->owners.emplace_back();
      std::ranges::copy_if(vc::rootsAt(system_, loop), std::back_inserter(owners), [&](const ir::Root &root) {
        return std::ranges::count(proof_.loops[loop].owners, root.name) != 0;
      });
    }
    for (vc::FieldRef field : logic_.fields())
      if (const ir::Field &declaration = logic_.declaration(field);
          declaration.pointsTo && !declaration.isGhost &&
          std::ranges::count(proof_.owningFields, logic_.nameOf(field)) != 0)
        ownership_->fields.push_back(field);
  }

  Query queryFor(const vc::Step &step) const {
    Query query{step.ranges};
    if (step.source) {
      vc::InstanceTerms terms(system_, step);
      for (const ir::Expr &clause : invariants_[*step.source])
        std::ranges::move(terms.instances(clause, /*centralOnly=*/false), std::back_inserter(query.premises));
    }
    std::erase_if(query.premises, [](const ir::Expr &premise) { return premise.isTrue(); });
    for (const vc::Obligation &obligation : obligationsOf(step))
      if (!obligation.failure.isFalse())
        query.goals.push_back({obligation.failure, describe(step, obligation)});
    return query;
  }

  std::vector<vc::Obligation> obligationsOf(const vc::Step &step) const {
    std::vector<vc::Obligation> obligations = step.obligations;
    if (ownership_)
      std::ranges::move(vc::ownershipObligations(system_, step, *ownership_), std::back_inserter(obligations));
    for (const vc::Edge &edge : step.edges)
      for (const ir::Expr &clause : invariants_[edge.loop])
        obligations.push_back({edge.arrival.reached && !step.at(logic_, edge.arrival, logic_.guarded(clause)),
                               "the invariant '" + logic_.toText(clause) + "'",
                               system_.cfg()[system_.head(edge.loop)].location});
    return obligations;
  }

  std::string describe(const vc::Step &step, const vc::Obligation &obligation) const {
    std::string place = system_.program().describe(obligation.location);
    return (place.empty() ? "" : place + ": ") + obligation.description + " does not follow from " +
           (step.source ? "the invariant of " + system_.describeLoop(*step.source) : "the start of the program");
  }

  const vc::System &system_;
  const vc::Logic &logic_;
  const proof::InvariantProof &proof_;
  std::vector<std::vector<ir::Expr>> invariants_;
  std::optional<vc::Ownership> ownership_;
};

} // namespace

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::InvariantProof &proof) {
  lower::LoweringOptions options = proof.lowering;
  options.properties = properties;
  vc::System system(program, options, proof.linkGhosts);
  return InvariantConditions(system, proof).build();
}

} // namespace unheap::check
