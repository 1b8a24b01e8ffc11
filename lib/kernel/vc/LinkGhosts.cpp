#include "unheap/kernel/vc/Ghosts.h"

#include "Names.h"
#include "unheap/ir/Walk.h"

#include <map>

namespace unheap::vc {
namespace {

using namespace ir;

class LinkGhosts {
public:
  explicit LinkGhosts(Program &program) : program_(program), ghosts_(program.regions.size()) {
    for (RegionId region : program.regions.ids())
      for (FieldId field : IdRange<FieldId>{program.regions[region].fields.size()})
        declareFor(region, field);
    forEachStatement(program.body(), [&](const Stmt &statement) { noteOrigins(statement); });
    forEachStatement(program.body(), [&](const Stmt &statement) { declareSource(statement); });
  }

  void instrument(Stmt statement, Block &out) {
    if (auto *allocation = statement.as<New>()) {
      const New original = *allocation;
      const RegionGhosts &ghosts = ghosts_[original.region];
      for (std::optional<FieldId> field : {ghosts.length, ghosts.owner, ghosts.source})
        if (field)
          allocation->values.push_back({*field, constant(field == ghosts.length ? 1 : 0)});
      out.push_back(std::move(statement));
      for (const FieldValue &stored : original.values)
        record({original.region, program_.ref(original.target)}, stored, out);
      return;
    }
    if (const auto *read = statement.as<Read>())
      for (const FieldTarget &field : read->targets)
        if (auto origin = originVariables_.find(field.target);
            origin != originVariables_.end() && program_.variables[origin->second].pointsTo == read->place.region)
          out.emplace_back(Assign{origin->second, read->place.address});
    if (const auto *write = statement.as<Write>())
      for (const FieldValue &stored : write->values)
        record({write->place.region, write->place.address}, stored, out);
    out.push_back(std::move(statement));
  }

private:
  struct RegionGhosts {
    std::optional<FieldId> chain; ///< The link that `length` counts along.
    std::optional<FieldId> length;
    std::optional<FieldId> owner;
    std::optional<FieldId> source;
  };

  FieldId declare(RegionId region, const std::string &name, std::optional<RegionId> pointsTo) {
    auto &fields = program_.regions[region].fields;
    return fields.add({.name = unusedName(name, fields), .pointsTo = pointsTo, .isGhost = true});
  }
  const Field &fieldOf(RegionId region, FieldId field) const { return program_.regions[region].fields[field]; }

  void declareFor(RegionId region, FieldId id) {
    const Field field = fieldOf(region, id);
    if (!field.pointsTo || field.isGhost)
      return;
    if (field.pointsTo == region && !field.perElement && !ghosts_[region].chain) {
      ghosts_[region].chain = id;
      ghosts_[region].length = declare(region, "length", std::nullopt);
    } else if (field.pointsTo != region && !ghosts_[*field.pointsTo].owner) {
      ghosts_[*field.pointsTo].owner = declare(*field.pointsTo, "owner", region);
    }
  }

  void noteOrigins(const Stmt &statement) {
    if (const auto *read = statement.as<Read>())
      for (const FieldTarget &field : read->targets)
        if (!program_.variables[field.target].pointsTo)
          readFrom_.emplace(field.target, read->place.region);
  }

  void declareSource(const Stmt &statement) {
    const auto *write = statement.as<Write>();
    if (write == nullptr)
      return;
    for (const FieldValue &stored : write->values)
      forEachVariable(stored.value, [&](VarId id) {
        auto origin = readFrom_.find(id);
        if (origin == readFrom_.end())
          return;
        if (!ghosts_[write->place.region].source)
          ghosts_[write->place.region].source = declare(write->place.region, "source", origin->second);
        if (!originVariables_.contains(id))
          originVariables_[id] = addGhostVariable(program_, program_.variables[id].name + "_source", origin->second);
      });
  }

  void record(const Place &object, const FieldValue &stored, Block &out) {
    const RegionGhosts &own = ghosts_[object.region];
    if (own.chain == stored.field) {
      Expr rest = readGhost({object.region, stored.value}, *own.length, out);
      out.emplace_back(Write{object, {{*own.length, rest + constant(1)}}});
    }
    if (std::optional<RegionId> target = fieldOf(object.region, stored.field).pointsTo;
        target && ghosts_[*target].owner)
      recordOwner(object, {*target, stored.value}, out);
    forEachVariable(stored.value, [&](VarId id) {
      if (auto origin = originVariables_.find(id);
          own.source && origin != originVariables_.end() &&
          program_.variables[origin->second].pointsTo == fieldOf(object.region, *own.source).pointsTo)
        out.emplace_back(Write{object, {{*own.source, program_.ref(origin->second)}}});
    });
  }

  void recordOwner(const Place &holder, const Place &held, Block &out) {
    FieldId owner = *ghosts_[held.region].owner;
    if (holder.region != held.region && fieldOf(held.region, owner).pointsTo != holder.region)
      return;
    Expr newOwner = holder.region == held.region ? readGhost(holder, owner, out) : holder.address;
    out.emplace_back(
        If{less(constant(0), newOwner) && less(constant(0), held.address), {Write{held, {{owner, newOwner}}}}});
  }

  /// The ghost field of the object, or 0 for null.
  Expr readGhost(const Place &object, FieldId field, Block &out) {
    const Field &declaration = fieldOf(object.region, field);
    VarId value =
        addGhostVariable(program_, declaration.name + "_read" + std::to_string(++reads_), declaration.pointsTo);
    out.emplace_back(
        If{less(constant(0), object.address), {Read{object, {{field, value}}}}, {Assign{value, constant(0)}}});
    return program_.ref(value);
  }

  Program &program_;
  Table<RegionId, RegionGhosts> ghosts_;
  /// For each data variable that is read from the heap: the region, and the ghost that remembers the address.
  std::map<VarId, RegionId> readFrom_;
  std::map<VarId, VarId> originVariables_;
  unsigned reads_ = 0;
};

} // namespace

void addLinkGhosts(Program &program) {
  LinkGhosts ghosts(program);
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) { ghosts.instrument(std::move(statement), out); });
}

} // namespace unheap::vc
