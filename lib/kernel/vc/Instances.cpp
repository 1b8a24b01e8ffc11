#include "unheap/kernel/vc/Instances.h"

#include <algorithm>

namespace unheap::vc {
namespace {

using namespace ir;

void addTerm(std::vector<InstanceTerms::Term> &terms, const Expr &expr, bool isCentral) {
  if (std::ranges::find(terms, expr, &InstanceTerms::Term::expr) == terms.end())
    terms.push_back({expr, isCentral});
}

/// Visits the values that an expression chooses among. Facts about them cover the expression too.
void forEachAlternative(const Expr &expr, llvm::function_ref<void(const Expr &)> visit, unsigned depth = 8) {
  if (expr.op() != Op::Ite || depth == 0)
    return visit(expr);
  forEachAlternative(expr.operand(1), visit, depth - 1);
  forEachAlternative(expr.operand(2), visit, depth - 1);
}

} // namespace

InstanceTerms::InstanceTerms(const System &system, const Step &step, const Visit &premise)
    : logic_(system.logic()), step_(step), moment_(premise.moment), isAtSource_(premise.cut == step.source),
      addresses_(system.program().regions.size()), indices_(addresses_.size()) {
  const Program &program = system.program();
  for (RegionId region : program.regions.ids()) {
    addAddress(region, logic_.object(region, 0).variable, true);
    addIndex(region, logic_.index(region).variable, true);
  }
  for (const Visit &known : step.premises)
    for (VarId id : system.cuts()[known.cut].live)
      if (const Variable &variable = program.variables[id];
          variable.pointsTo && (variable.role != Role::Ghost || !system.outline().procedures.empty()))
        addAddress(*variable.pointsTo, known.moment.values[id], true);
  for (FieldRef field : logic_.fields())
    if (const Field &link = logic_.declaration(field);
        system.outline().isLone[field.region] && link.pointsTo && !link.perElement)
      addAddress(*link.pointsTo, step.heap.read(moment_.updates, field, constant(1)), true);
  for (const Place &place : step.places) {
    addAddress(place.region, place.address, true);
    if (place.index)
      addIndex(place.region, *place.index, true);
  }
  for (const Visit &edge : step.edges)
    for (VarId id : system.cuts()[edge.cut].live)
      if (std::optional<RegionId> region = program.variables[id].pointsTo)
        forEachAlternative(edge.moment.values[id], [&](const Expr &value) {
          if (logic_.isField(value) || value.isConstant())
            addAddress(*region, value, false);
        });
  for (RegionId region : program.regions.ids())
    for (const Expr &address : {logic_.object(region, 1).variable, atPremise(logic_.counter(region)), constant(1)})
      addAddress(region, address, false);
  addNeighbours();
}

void InstanceTerms::addAddress(RegionId region, const Expr &address, bool isCentral) {
  bool isNew = isAtSource_ && address.op() == Op::Add && address.operand(0) == logic_.counter(region);
  if (!isNew && !(address.isConstant() && address.value() <= 0))
    addTerm(addresses_[region], address, isCentral);
}

void InstanceTerms::addIndex(RegionId region, const Expr &index, bool isCentral) {
  addTerm(indices_[region], index, isCentral);
}

void InstanceTerms::addNeighbours() {
  Table<RegionId, std::vector<Term>> known = addresses_;
  for (FieldRef field : logic_.fields()) {
    const Field &declaration = logic_.declaration(field);
    if (declaration.pointsTo && !declaration.perElement)
      for (const Term &term : known[field.region])
        addAddress(*declaration.pointsTo, step_.heap.read(moment_.updates, field, term.expr), false);
  }
}

Expr InstanceTerms::instance(const Expr &clause, std::span<const Prophecy> prophecies,
                             std::span<const Expr> terms) const {
  Expr instance = substitute(atPremise(logic_.guarded(clause)), [&](VarId id) -> std::optional<Expr> {
    for (std::size_t position = 0; position < prophecies.size(); ++position)
      if (prophecies[position].variable.variable() == id)
        return terms[position];
    return std::nullopt;
  });
  return implies(moment_.reached, instance);
}

std::vector<Expr> InstanceTerms::instances(const Expr &clause, bool centralOnly) const {
  std::vector<Prophecy> prophecies = logic_.propheciesIn(clause);
  std::vector<std::vector<Expr>> tuples{{}};
  for (const Prophecy &prophecy : prophecies) {
    std::vector<std::vector<Expr>> longer;
    for (const std::vector<Expr> &tuple : tuples)
      for (const Term &term : termsFor(prophecy))
        if (term.isCentral || !centralOnly)
          longer.emplace_back(tuple).push_back(term.expr);
    tuples = std::move(longer);
  }
  std::vector<Expr> result;
  result.reserve(tuples.size());
  for (const std::vector<Expr> &tuple : tuples)
    result.push_back(instance(clause, prophecies, tuple));
  return result;
}

} // namespace unheap::vc
