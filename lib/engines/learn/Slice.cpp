#include "Slice.h"

#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::learn {

using namespace ir;

Slice::Slice(const System &system) {
  const Program &program = system.program();
  for (vc::FieldRef field : system.logic().fields()) {
    bool isLearners = field.field >= system.outline().firstGhostField[field.region];
    bool holdsObjects =
        system.logic().declaration(field).pointsTo || program.regions[field.region].state == field.field;
    if (isLearners || (system.tracksObjects() && holdsObjects))
      fields_.insert(field);
  }
  std::vector<const Stmt *> statements;
  forEachStatement(program.body(), [&](const Stmt &statement) { statements.push_back(&statement); });
  for (std::size_t size = SIZE_MAX; size != variables_.size() + fields_.size();) {
    size = variables_.size() + fields_.size();
    for (const Stmt *statement : llvm::reverse(statements))
      extend(*statement);
  }
  // No statement reads a value from a procedure's entry, but its postcondition needs it.
  for (CallId procedure : llvm::make_first_range(system.outline().procedures))
    for (auto [id, old] : system.oldValuesIn(procedure))
      if (contains(id))
        variables_.insert(old);
}

void Slice::extend(const Stmt &statement) {
  auto addStored = [&](RegionId region, const std::vector<FieldValue> &values) {
    bool matters = false;
    for (const auto &[field, value] : values) {
      if (contains({region, field})) {
        add(value);
        matters = true;
      }
    }
    return matters;
  };
  if (const auto *assign = statement.as<Assign>()) {
    if (contains(assign->target))
      add(assign->value);
  } else if (const auto *read = statement.as<Read>()) {
    for (const auto &[field, target] : read->targets) {
      if (contains(target)) {
        fields_.insert({read->place.region, field});
        add(read->place);
      }
    }
  } else if (const auto *write = statement.as<Write>()) {
    if (addStored(write->place.region, write->values))
      add(write->place);
  } else if (const auto *creation = statement.as<New>()) {
    addStored(creation->region, creation->values);
  } else {
    forEachExpr(statement, [&](const Expr &expr) { add(expr); });
  }
}

void Slice::add(const Expr &expr) {
  forEachVariable(expr, [&](VarId id) { variables_.insert(id); });
}

void Slice::add(const Place &place) {
  add(place.address);
  if (place.index)
    add(*place.index);
}

} // namespace unheap::learn
