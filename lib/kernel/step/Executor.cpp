#include "unheap/kernel/step/Executor.h"

#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

namespace unheap::step {

using namespace ir;

void Executor::execute(const Stmt &statement) {
  if (const auto *assign = statement.as<Assign>())
    set(assign->target, evaluate(assign->value));
  else if (const auto *havoc = statement.as<Havoc>())
    set(havoc->target, fresh(fields_.program().variables[havoc->target].type));
  else if (const auto *assumption = statement.as<Assume>())
    assume(evaluate(assumption->condition));
  else if (const auto *check = statement.as<Assert>())
    require(evaluate(check->condition), statement);
  else if (statement.is<GiveUp>())
    require(boolean(false), statement);
  else if (const auto *creation = statement.as<New>())
    create(*creation);
  else if (const auto *load = statement.as<Read>())
    read(*load);
  else if (const auto *store = statement.as<Write>())
    write(*store);
  else if (statement.is<Stop>() || statement.is<AssertTracked>() || statement.is<Landmark>() ||
           statement.is<AssumePredicate>() || statement.is<AssertPredicate>())
    pass(statement);
  else
    internalError("a statement is not at the object level");
}

Expr Executor::evaluate(const Expr &expr) {
  return shortened(substitute(expr, [&](VarId id) { return valueOf(id); }));
}

Expr Executor::fresh(Type type) {
  Expr value = variable(static_cast<VarId>(fields_.program().variables.size() + unknowns_++), type);
  constrain(inRange(type, value));
  return value;
}

void Executor::create(const New &creation) {
  const Region &region = fields_.program().regions[creation.region];
  Expr address = valueOf(region.counter) + constant(1);
  for (FieldId id : region.fields.ids()) {
    Update update{guard(), {creation.region, id}, address};
    if (const Expr *given = findValue(creation.values, id)) {
      update.value = evaluate(*given);
    } else if (region.fields[id].perElement) {
      update.unknown = freshSymbol();
    } else {
      update.value = fresh(region.fields[id].type);
      if (region.fields[id].pointsTo) // An uninitialised pointer points to no object.
        constrain(lessEqual(*update.value, constant(0)));
    }
    heap_.add(std::move(update));
  }
  set(region.counter, address);
  set(creation.target, address);
}

void Executor::read(const Read &access) {
  Place place = locate(access.place);
  Expr exists = isAllocated(place);
  for (const auto &[id, target] : access.targets) {
    FieldRef field{place.region, id};
    Type type = fields_.declaration(field).type;
    Expr stored = heap_.read(heap_.size(), field, place.address, place.index);
    bool mayBeUnknown = stored.op() == Op::Ite || stored.op() == Op::Apply;
    stored = shortened(stored);
    set(target, exists.isTrue() ? stored : ite(exists, stored, fresh(type)));
    if (mayBeUnknown)
      constrain(implies(guard(), inRange(type, stored)));
  }
}

void Executor::write(const Write &access) {
  Place place = locate(access.place);
  Expr happens = guard() && isAllocated(place);
  for (const auto &[id, value] : access.values)
    heap_.add({happens, {place.region, id}, place.address, place.index, evaluate(value)});
}

Place Executor::locate(const Place &place) {
  Place located{place.region, evaluate(place.address)};
  if (place.index)
    located.index = evaluate(*place.index);
  touch(located);
  return located;
}

Expr Executor::isAllocated(const Place &located) const {
  return less(constant(0), located.address) &&
         lessEqual(located.address, valueOf(fields_.program().regions[located.region].counter));
}

} // namespace unheap::step
