#include "Kinds.h"

#include "unheap/ir/Walk.h"

namespace unheap::learn {

using namespace ir;

namespace {

void absorb(Kind &into, const Kind &other) {
  into.constants.insert(other.constants.begin(), other.constants.end());
  into.offsets.insert(other.offsets.begin(), other.offsets.end());
  into.moduli.insert(other.moduli.begin(), other.moduli.end());
  into.isNumeric |= other.isNumeric;
}

bool isTypeLimit(Integer value) { return value >= powerOfTwo(31) - 1 || value <= -powerOfTwo(31); }

} // namespace

Kinds::Kinds(const vc::Logic &logic) : logic_(logic) {
  const Program &program = logic.program();
  kinds_.resize(program.variables.size() + logic.fieldCount());
  classes_.grow(kinds_.size());

  auto markAddress = [&](const Expr &term, std::optional<RegionId> region) {
    if (!region)
      return;
    kinds_[kindOf(term)].region = kinds_[kindOf(logic.counter(*region))].region = region;
    join(slotOf(term), slotOf(logic.counter(*region)));
  };
  for (VarId id : program.variables.ids())
    markAddress(program.ref(id), program.variables[id].pointsTo);
  for (vc::FieldRef field : logic.fields())
    markAddress(logic.field(field, constant(0)), logic.declaration(field).pointsTo);
  forEachStatement(program.body(), [&](const Stmt &statement) { relate(statement); });
}

unsigned Kinds::slotOf(const Expr &term) const {
  if (term.isVariable())
    return indexOf(term.variable());
  if (logic_.isField(term))
    return logic_.program().variables.size() + term.symbol();
  return slotOf(term.operand(term.operand(0).isConstant() ? 1 : 0));
}

void Kinds::relate(const Stmt &statement) {
  const Program &program = logic_.program();
  auto store = [&](RegionId region, const std::vector<FieldValue> &values) {
    for (const auto &[field, value] : values)
      relate({logic_.field({region, field}, constant(0)), value}, false);
  };
  auto access = [&](const Place &place) {
    relate({logic_.counter(place.region), place.address}, false);
    if (place.index)
      relate({logic_.index(place.region).variable, *place.index}, true);
  };
  if (const auto *assign = statement.as<Assign>()) {
    relate({program.ref(assign->target), assign->value}, false);
  } else if (const auto *allocation = statement.as<New>()) {
    store(allocation->region, allocation->values);
  } else if (const auto *write = statement.as<Write>()) {
    access(write->place);
    store(write->place.region, write->values);
  } else if (const auto *read = statement.as<Read>()) {
    access(read->place);
    for (const auto &[field, target] : read->targets)
      relate({logic_.field({read->place.region, field}, constant(0)), program.ref(target)}, false);
  }
  forEachExpr(statement, [&](const Expr &expr) {
    forEachNode(expr, [&](const Expr &node) {
      if (node.op() == Op::Equal || node.op() == Op::Less || node.op() == Op::LessEqual)
        relate({node.operand(0), node.operand(1)}, node.op() != Op::Equal);
    });
  });
}

void Kinds::relate(const std::vector<Expr> &values, bool isOrdered) {
  std::vector<unsigned> slots;
  Kind facts{.isNumeric = isOrdered};
  for (const Expr &value : values)
    gather(value, slots, facts);
  for (unsigned slot : slots) {
    join(slots.front(), slot);
    absorb(kinds_[classes_.findLeader(slot)], facts);
  }
}

void Kinds::gather(const Expr &value, std::vector<unsigned> &slots, Kind &facts) const {
  if (value.sort() != Sort::Int)
    return;
  if (value.isConstant()) {
    facts.constants.insert(value.value());
  } else if (value.isVariable() || logic_.isField(value)) {
    slots.push_back(slotOf(value));
  } else if (value.op() == Op::Ite) {
    gather(value.operand(1), slots, facts);
    gather(value.operand(2), slots, facts);
  } else {
    facts.isNumeric = true;
    for (const Expr &operand : value.operands()) {
      if (!operand.isConstant())
        gather(operand, slots, facts);
      else if (value.op() == Op::Add || value.op() == Op::Sub)
        facts.offsets.insert(operand.value());
      if (operand.isConstant() && operand.value() > 1 && !isTypeLimit(operand.value()))
        facts.moduli.insert(operand.value());
    }
  }
}

void Kinds::join(unsigned first, unsigned second) {
  first = classes_.findLeader(first);
  second = classes_.findLeader(second);
  if (first == second || kinds_[first].region != kinds_[second].region)
    return;
  unsigned leader = classes_.join(first, second);
  absorb(kinds_[leader], kinds_[leader == first ? second : first]);
}

} // namespace unheap::learn
