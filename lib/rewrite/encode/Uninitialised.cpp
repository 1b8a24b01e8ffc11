#include "Uninitialised.h"

#include "EarlyReads.h"
#include "Objects.h"
#include "unheap/ir/Walk.h"

#include <map>

namespace unheap::encode {
using namespace ir;
namespace {

class LazyElements {
public:
  explicit LazyElements(Declarations &declarations)
      : declarations_(declarations), program_(declarations.program()), flags_(program_.regions.size()) {}

  void run() {
    if (!addFlags())
      return;
    replaceStatements(program_.body(), [&](Stmt &statement, Block &out) {
      if (auto *allocation = statement.as<New>()) {
        setFlags(allocation->region, allocation->values);
        clearOtherFlags(*allocation);
      } else if (auto *write = statement.as<Write>()) {
        setFlags(write->place.region, write->values);
      } else if (auto *read = statement.as<Read>(); read != nullptr && read->place.index) {
        Code code(out, statement.location);
        rewrite(code, *read);
        return;
      }
      out.push_back(std::move(statement));
    });
  }

private:
  bool addFlags() {
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      if (const auto *allocation = statement.as<New>())
        for (FieldId field : fieldsOf(program_.regions[allocation->region], true))
          if (findValue(allocation->values, field) == nullptr)
            flags_[allocation->region].try_emplace(field);
    });
    bool added = false;
    for (RegionId id : program_.regions.ids()) {
      Region &region = program_.regions[id];
      NamePool names;
      for (const Field &field : region.fields)
        names.reserve(field.name);
      for (auto &[field, flag] : flags_[id]) {
        flag = region.fields.add({.name = names.claim(region.fields[field].name + "_is_set"),
                                  .type = Type::unbounded(),
                                  .perElement = true,
                                  .isGhost = true});
        added = true;
      }
    }
    return added;
  }

  void setFlags(RegionId region, std::vector<FieldValue> &values) const {
    for (auto [field, flag] : flags_[region])
      if (findValue(values, field) != nullptr)
        values.push_back({flag, constant(1)});
  }

  void clearOtherFlags(New &allocation) const {
    for (auto [field, flag] : flags_[allocation.region]) {
      if (findValue(allocation.values, field) != nullptr)
        continue;
      allocation.values.push_back({field, zeroOf(program_.regions[allocation.region].fields[field].type)});
      allocation.values.push_back({flag, constant(0)});
    }
  }

  /// The targets are set last, because the place may mention them.
  void rewrite(Code &code, const Read &original) {
    const Region &region = program_.regions[original.place.region];
    const std::map<FieldId, FieldId> &flags = flags_[original.place.region];
    for (const FieldTarget &target : original.targets) {
      auto flag = flags.find(target.field);
      if (flag == flags.end())
        continue;
      const Field &field = region.fields[target.field];
      Expr isSet = declarations_.temporary(region.fields[flag->second].name);
      Expr value = declarations_.temporary(field.name, field.type, field.pointsTo);
      code.add(Read{original.place, {{flag->second, isSet.variable()}}});
      code.when(equal(isSet, constant(0)), [&] {
        appendUninitialised(code, value.variable(), field, program_);
        code.add(Write{original.place, {{target.field, value}, {flag->second, constant(1)}}});
      });
    }
    code.add(original);
  }

  Declarations &declarations_;
  Program &program_;
  Table<RegionId, std::map<FieldId, FieldId>> flags_;
};

} // namespace

void spellOutUninitialisedFields(Declarations &declarations) {
  Program &program = declarations.program();
  EarlyReads earlyReads = findEarlyReads(program);
  if (earlyReads.empty())
    return;
  replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    Code code(out, statement.location);
    for (FieldId id : earlyReads.lookup(&statement)) {
      New &allocation = *statement.as<New>();
      const Field &field = program.regions[allocation.region].fields[id];
      Expr value = declarations.temporary("initial_" + field.name, field.type, field.pointsTo);
      appendUninitialised(code, value.variable(), field, program);
      allocation.values.push_back({id, value});
    }
    out.push_back(std::move(statement));
  });
}

void spellOutUninitialisedElements(Declarations &declarations) { LazyElements(declarations).run(); }

} // namespace unheap::encode
