// Drops unused declarations, and names those that stay.
#include "Declarations.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace unheap::lower {
namespace {

/// Gives the entries of a table that are marked new, consecutive identifiers, in their old order.
template <typename Id> class Renumbering {
public:
  explicit Renumbering(std::size_t size = 0) : renamed_(size) {}

  void mark(Id id) { renamed_[id] = id; }
  std::optional<Id> operator[](Id id) const { return renamed_[id]; }
  void update(std::optional<Id> &id) const { id = id ? renamed_[*id] : id; }

  template <typename Entry> void compact(Table<Id, Entry> &table) {
    Table<Id, Entry> kept;
    for (Id id : table.ids())
      if (renamed_[id])
        renamed_[id] = kept.add(std::move(table[id]));
    table = std::move(kept);
  }

private:
  Table<Id, std::optional<Id>> renamed_;
};

/// Visits a statement's fields, each with its region, and then its regions.
void forEachHeapName(Stmt &statement, llvm::function_ref<void(RegionId, FieldId &)> visitField,
                     llvm::function_ref<void(RegionId &)> visitRegion) {
  auto visit = [&](RegionId &region, auto &entries) {
    for (auto &entry : entries)
      visitField(region, entry.field);
    visitRegion(region);
  };
  if (auto *creation = statement.as<New>())
    visit(creation->region, creation->values);
  else if (auto *read = statement.as<Read>())
    visit(read->place.region, read->targets);
  else if (auto *write = statement.as<Write>())
    visit(write->place.region, write->values);
  else if (auto *tracked = statement.as<AssertTracked>())
    for (Root &root : tracked->roots)
      visitRegion(root.region);
}

void dropUnusedFields(Program &program) {
  Renumbering<RegionId> regions(program.regions.size());
  Table<RegionId, Renumbering<FieldId>> fields;
  for (const Region &region : program.regions)
    fields.add(Renumbering<FieldId>(region.fields.size()));
  bool keepStates = containsStatement<AssertTracked>(program.body());
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    forEachHeapName(
        statement, [&](RegionId region, FieldId &field) { fields[region].mark(field); },
        [&](RegionId &region) { regions.mark(region); });
  });
  for (RegionId id : program.regions.ids()) {
    Region &region = program.regions[id];
    if (keepStates && region.state)
      fields[id].mark(*region.state);
    fields[id].compact(region.fields);
    fields[id].update(region.state);
  }
  regions.compact(program.regions);
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    forEachHeapName(
        statement, [&](RegionId region, FieldId &field) { field = *fields[region][field]; },
        [&](RegionId &region) { region = *regions[region]; });
  });
  for (Variable &each : program.variables)
    regions.update(each.pointsTo);
  for (Region &region : program.regions)
    for (Field &field : region.fields)
      regions.update(field.pointsTo);
}

void dropUnusedVariables(Program &program) {
  Renumbering<VarId> variables(program.variables.size());
  auto mark = [&](VarId id) { variables.mark(id); };
  forEachStatement(program.body(), [&](const Stmt &statement) {
    forEachUse(program, statement, mark);
    forEachTarget(statement, mark);
  });
  for (const Region &region : program.regions)
    mark(region.counter);
  variables.compact(program.variables);
  std::vector<Expr> references;
  references.reserve(program.variables.size());
  for (VarId id : program.variables.ids())
    references.push_back(program.ref(id));
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    forEachMutableTarget(statement, [&](VarId &id) { id = *variables[id]; });
    forEachMutableExpr(statement, [&](Expr &expr) {
      expr = substitute(expr, [&](VarId id) { return references[indexOf(*variables[id])]; });
    });
  });
  for (Region &region : program.regions)
    region.counter = *variables[region.counter];
}

class NameScope {
public:
  /// Makes `name` a C identifier that no earlier call has given.
  void claim(std::string &name) {
    std::string base;
    for (char letter : name)
      if (llvm::isAlnum(letter) || letter == '_' || (!base.empty() && base.back() != '_'))
        base += llvm::isAlnum(letter) ? letter : '_';
    if (base.empty() || llvm::isDigit(base.front()))
      base.insert(0, "v");
    name = base;
    while (!lastSuffix_.try_emplace(name, 1).second)
      name = base + "_" + std::to_string(++lastSuffix_[base]);
  }

private:
  llvm::StringMap<unsigned> lastSuffix_;
};

} // namespace

void dropUnusedDeclarations(Program &program) {
  dropUnusedFields(program);
  dropUnusedVariables(program);
}

void assignNames(Program &program) {
  NameScope regions, variables, labels;
  for (Region &region : program.regions) {
    region.sourceName = region.name;
    regions.claim(region.name);
    program.variables[region.counter].name = region.name + "_count";
    NameScope fields;
    for (bool ghosts : {false, true})
      for (Field &field : region.fields)
        if (field.isGhost == ghosts)
          fields.claim(field.name);
  }
  for (Variable &each : program.variables)
    if (each.sourceName.empty())
      each.sourceName = (each.role == Role::Temporary ? "$" : "") + each.name;
  for (Role role : {Role::User, Role::Ghost, Role::Temporary})
    for (Variable &each : program.variables)
      if (each.role == role)
        variables.claim(each.name);
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (const auto *label = statement.as<Label>())
      labels.claim(program.labels[label->label]);
    if (auto *tracked = statement.as<AssertTracked>())
      for (Root &root : tracked->roots)
        if (root.address.isVariable())
          root.name = program.variables[root.address.variable()].name;
  });
}

} // namespace unheap::lower
