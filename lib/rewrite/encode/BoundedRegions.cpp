#include "BoundedRegions.h"

#include "Cycles.h"
#include "EarlyReads.h"
#include "Validity.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace unheap::encode {
using namespace ir;
namespace {

/// Each access becomes a case for each object.
constexpr std::size_t mostCases = 20'000;

class BoundedRegions {
public:
  explicit BoundedRegions(Declarations &declarations) : declarations_(declarations), program_(declarations.program()) {}

  bool run(std::size_t mostObjects) {
    Table<RegionId, Usage> usages = survey();
    for (RegionId id : usages.ids()) {
      const Usage &usage = usages[id];
      std::size_t objects = usage.creations.size();
      if (!usage.isUnbounded && usage.accesses > 0 && objects <= mostObjects && objects * usage.accesses <= mostCases)
        for (const Stmt *creation : usage.creations)
          declareObject(id, creation);
    }
    if (objects_.empty())
      return false;
    doubtful_ = doubtfulAccesses(program_);
    earlyReads_ = findEarlyReads(program_);
    replaceStatements(program_.body(), [&](Stmt &statement, Block &out) { rewrite(statement, out); });
    return true;
  }

private:
  struct Usage {
    std::vector<const Stmt *> creations;
    std::size_t accesses = 0;
    bool isUnbounded = false;
  };

  /// What one `New` makes. Until that runs, the address is 0 and the fields do not matter.
  struct Object {
    const Stmt *creation;
    Expr address;
    std::map<FieldId, Expr> fields;
  };

  /// Finds nothing in a program that looks for leaks, which needs its whole heap.
  Table<RegionId, Usage> survey() const {
    Cfg cfg(program_.body());
    Table<NodeId, bool> onCycle = nodesOnCycles(cfg);
    Table<RegionId, Usage> usages(program_.regions.size());
    for (NodeId node : cfg.ids()) {
      for (const Stmt *statement : cfg[node].statements) {
        if (statement->is<AssertTracked>())
          return {};
        if (const auto *creation = statement->as<New>()) {
          usages[creation->region].creations.push_back(statement);
          usages[creation->region].isUnbounded |= onCycle[node];
        } else if (const Place *place = placeOf(*statement); place != nullptr && !place->index) {
          ++usages[place->region].accesses;
        }
      }
    }
    return usages;
  }

  void declareObject(RegionId id, const Stmt *creation) {
    const Region &region = program_.regions[id];
    std::string name = region.name + std::to_string(objects_[id].size() + 1);
    Object object{creation, declarations_.temporary(name, Type::unbounded(), id), {}};
    for (FieldId fieldId : fieldsOf(region, false)) {
      const Field &field = region.fields[fieldId];
      object.fields[fieldId] = declarations_.temporary(name + '_' + field.name, field.type, field.pointsTo);
    }
    objects_[id].push_back(std::move(object));
  }

  void rewrite(Stmt &statement, Block &out) {
    Code code(out, statement.location);
    const Place *place = placeOf(statement);
    if (statement.is<New>() && objects_.contains(statement.as<New>()->region))
      create(code, statement);
    else if (place == nullptr || place->index || !objects_.contains(place->region))
      out.push_back(std::move(statement));
    else if (statement.is<Write>())
      write(code, *statement.as<Write>());
    else
      read(code, *statement.as<Read>(), doubtful_.contains(&statement) ? validity(program_, *place) : boolean(true));
  }

  /// The `New` stays, to hand out the address.
  void create(Code &code, const Stmt &statement) {
    New creation = *statement.as<New>();
    const std::vector<Object> &objects = objects_.at(creation.region);
    auto object = std::ranges::find(objects, &statement, &Object::creation);
    if (object == objects.end())
      return; // No run comes here.
    for (const auto &[field, holder] : object->fields) {
      if (const Expr *value = findValue(creation.values, field))
        code.assign(holder, *value);
      else if (llvm::is_contained(earlyReads_.lookup(&statement), field))
        appendUninitialised(code, holder.variable(), program_.regions[creation.region].fields[field], program_);
    }
    std::erase_if(creation.values, [&](const FieldValue &value) { return object->fields.contains(value.field); });
    code.add(creation);
    code.assign(object->address, program_.ref(creation.target));
  }

  void write(Code &code, const Write &write) const {
    for (const Object &object : objects_.at(write.place.region)) {
      code.when(equal(write.place.address, object.address), [&] {
        for (const auto &[field, value] : write.values)
          code.assign(object.fields.at(field), value);
      });
    }
  }

  void read(Code &code, const Read &read, const Expr &isValid) const {
    code.when(
        isValid, [&] { readOneOf(objects_.at(read.place.region), code, read); },
        [&] {
          for (auto [field, target] : read.targets)
            appendUninitialised(code, target, program_.regions[read.place.region].fields[field], program_);
        });
  }

  void readOneOf(std::span<const Object> objects, Code &code, const Read &read) const {
    code.when(
        objects.size() == 1 ? boolean(true) : equal(read.place.address, objects.front().address),
        [&] {
          for (auto [field, target] : read.targets)
            code.assign(program_.ref(target), objects.front().fields.at(field));
        },
        [&] { readOneOf(objects.subspan(1), code, read); });
  }

  Declarations &declarations_;
  Program &program_;
  std::map<RegionId, std::vector<Object>> objects_;
  StatementSet doubtful_;
  EarlyReads earlyReads_;
};

} // namespace

bool keepBoundedRegionsInVariables(Declarations &declarations, std::size_t mostObjects) {
  return BoundedRegions(declarations).run(mostObjects);
}

} // namespace unheap::encode
