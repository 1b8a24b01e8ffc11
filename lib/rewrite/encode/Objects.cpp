#include "Objects.h"

namespace unheap::encode {
using namespace ir;

std::vector<FieldId> fieldsOf(const Region &region, bool perElement) {
  std::vector<FieldId> fields;
  for (FieldId field : region.fields.ids())
    if (region.fields[field].perElement == perElement)
      fields.push_back(field);
  return fields;
}

const Place *placeOf(const Stmt &statement) {
  if (const auto *read = statement.as<Read>())
    return &read->place;
  const auto *write = statement.as<Write>();
  return write != nullptr ? &write->place : nullptr;
}

Expr zeroOf(Type type) { return type.sort == Sort::Bool ? boolean(false) : constant(0); }

bool staysBelowCounter(const Program &program, const Expr &address) {
  return address.isVariable() && program.variables[address.variable()].pointsTo.has_value();
}

Expr validity(const Program &program, const Place &place) {
  Expr isPositive = less(constant(0), place.address);
  if (staysBelowCounter(program, place.address))
    return isPositive;
  return isPositive && lessEqual(place.address, program.ref(program.regions[place.region].counter));
}

void appendUninitialised(Code &code, VarId target, const Field &field, const Program &program) {
  code.add(Havoc{.target = target, .origin = Origin::Uninitialised, .source = field.name});
  if (field.pointsTo)
    code.assume(lessEqual(program.ref(target), constant(0)));
  else if (program.variables[target].type != field.type)
    code.assume(inRange(field.type, program.ref(target)));
}

} // namespace unheap::encode
