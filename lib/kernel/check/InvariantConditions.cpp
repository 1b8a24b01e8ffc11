// That the clauses hold wherever a run meets their point, and rule out every violation.
#include "unheap/kernel/check/Conditions.h"

#include "unheap/kernel/vc/Instances.h"
#include "unheap/kernel/vc/Ownership.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::check {
namespace {

using ir::Landmark;

class InvariantConditions {
public:
  InvariantConditions(const vc::System &system, const proof::InvariantProof &proof)
      : system_(system), logic_(system.logic()), clauses_(system.cuts().size()) {
    vc::LoopEntries loops = vc::matchLoops(system.outline(), proof);
    ownership_.owners.resize(system.cuts().size());
    for (auto [index, cut] : llvm::enumerate(system.cuts())) {
      const vc::Point &point = system.pointOf(index);
      if (loops[cut.point] != nullptr)
        read(index, loops[cut.point]->clauses, loops[cut.point]->owners);
      for (const proof::InvariantProof::Summary &summary : proof.summaries)
        if (point.kind != Landmark::Loop && summary.function == point.function)
          read(index, point.kind == Landmark::Entry ? summary.precondition : summary.postcondition, {});
    }
    for (vc::FieldRef field : vc::addressFields(logic_))
      if (llvm::is_contained(proof.owningFields, logic_.nameOf(field)))
        ownership_.fields.push_back(field);
  }

  Conditions build() const {
    Conditions conditions{.assumptions = system_.program().assumptions};
    for (const vc::Step &step : system_.steps())
      if (Query query = queryFor(step); !query.goals.empty())
        conditions.queries.push_back(std::move(query));
    return conditions;
  }

private:
  struct Clause {
    ir::Expr formula;
    std::string text;
  };

  void read(std::size_t cut, const proof::Lines &clauses, const proof::Lines &owners) {
    vc::Scope scope = system_.scopeAt(cut);
    for (const std::string &text : clauses)
      clauses_[cut].push_back({logic_.parseClause(text, scope), text});
    for (const ir::Root &root : vc::rootsAt(system_, cut))
      if (llvm::is_contained(owners, logic_.toText(root.address, scope)))
        ownership_.owners[cut].push_back(root);
  }

  Query queryFor(const vc::Step &step) const {
    Query query{step.ranges};
    for (const vc::Visit &premise : step.premises) {
      vc::InstanceTerms terms(system_, step, premise);
      for (const Clause &clause : clauses_[premise.cut])
        llvm::append_range(query.premises, terms.instances(clause.formula, /*centralOnly=*/false));
    }
    std::erase_if(query.premises, [](const ir::Expr &premise) { return premise.isTrue(); });
    for (const vc::Obligation &obligation : obligationsOf(step))
      if (!obligation.failure.isFalse())
        query.goals.push_back({obligation.failure, describe(step, obligation)});
    return query;
  }

  std::vector<vc::Obligation> obligationsOf(const vc::Step &step) const {
    std::vector<vc::Obligation> obligations = step.obligations;
    if (system_.tracksObjects())
      llvm::append_range(obligations, vc::ownershipObligations(system_, step, ownership_));
    for (const auto &[cut, arrival] : step.edges)
      for (const Clause &clause : clauses_[cut])
        obligations.push_back({arrival.reached && !step.at(logic_, arrival, logic_.guarded(clause.formula)),
                               roleAt(cut) + " '" + clause.text + "'", system_.pointOf(cut).location});
    return obligations;
  }

  std::string roleAt(std::size_t cut) const {
    Landmark::Kind kind = system_.pointOf(cut).kind;
    return kind == Landmark::Loop    ? "the invariant"
           : kind == Landmark::Entry ? "the precondition"
                                     : "the postcondition";
  }

  std::string describe(const vc::Step &step, const vc::Obligation &obligation) const {
    std::string place = system_.program().describe(obligation.location);
    std::string text = (place.empty() ? "" : place + ": ") + obligation.description + " does not follow from ";
    if (!step.source)
      return text + "the start of the program";
    place = system_.program().describe(system_.pointOf(*step.source).location);
    return text + roleAt(*step.source) + " at " + system_.outline().describe(system_.cuts()[*step.source].point) +
           (place.empty() ? "" : " (" + place + ')');
  }

  const vc::System &system_;
  const vc::Logic &logic_;
  std::vector<std::vector<Clause>> clauses_;
  vc::Ownership ownership_;
};

} // namespace

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::InvariantProof &proof,
                        lower::Lowering lowering) {
  try {
    vc::System system({program, vc::loweringFor(proof, properties), lowering}, proof);
    return InvariantConditions(system, proof).build();
  } catch (const Error &error) {
    if (error.kind() != ErrorKind::Usage)
      throw;
    return {.misfit = std::string("the proof does not fit the program: ") + error.what()};
  }
}

} // namespace unheap::check
