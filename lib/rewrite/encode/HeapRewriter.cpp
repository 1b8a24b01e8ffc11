#include "HeapRewriter.h"

#include "EarlyReads.h"
#include "Objects.h"
#include "Scopes.h"
#include "Validity.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>
#include <map>

namespace unheap::encode {
using namespace ir;
namespace {

/// The elements of a region, or the rest of its objects. The two are accessed apart, so each is a heap of its own.
using Part = std::pair<RegionId, bool>;

Part partAt(const Place &place) { return {place.region, place.index.has_value()}; }

Expr asInteger(const Expr &value) { return value.sort() == Sort::Bool ? toInteger(value) : value; }

class HeapRewriter {
public:
  HeapRewriter(Declarations &declarations, const RunIdentity &identity, const EncodingOptions &options)
      : declarations_(declarations), program_(declarations.program()), identity_(identity), options_(options),
        doubtful_(doubtfulAccesses(program_)), earlyReads_(findEarlyReads(program_)) {
    if (options.scopeVariables)
      scopes_ = variablesInScope(program_, join(identity.inputs, identity.history));
  }

  HeapSummary run() {
    divideHeap();
    replaceStatements(program_.body(), [&](Stmt &statement, Block &out) {
      Code code(out, statement.location);
      if (statement.is<New>())
        rewriteNew(code, statement);
      else if (statement.is<Read>())
        rewriteRead(code, statement);
      else if (statement.is<Write>())
        rewriteWrite(code, statement);
      else
        out.push_back(std::move(statement));
    });
    Block start;
    Code code(start);
    for (Group &group : groups_)
      group.rules->start(code);
    program_.body().insert(program_.body().begin(), start.begin(), start.end());
    return summary_;
  }

private:
  /// Parts that share their predicates. The fields of each fill the slots from the first.
  struct Group {
    Partition partition;
    bool isShared;
    bool hasIndex;
    std::unique_ptr<Rules> rules;
    Tuple result;
  };

  struct Member {
    Group *group = nullptr;
    Integer number = 0;
    std::vector<FieldId> fields;
  };

  /// A part that nothing reads needs no rules.
  void divideHeap() {
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      if (const auto *read = statement.as<Read>())
        members_.try_emplace(partAt(read->place));
    });
    std::vector<Part> parts;
    for (auto &[part, member] : members_) {
      member.fields = fieldsOf(program_.regions[part.first], part.second);
      parts.push_back(part);
    }
    summary_.hasReads = !parts.empty();
    if (options_.regions && parts.size() > 1)
      for (Part part : parts)
        addGroup({part}, '_' + program_.regions[part.first].name + (part.second ? "_element" : ""));
    else if (!parts.empty())
      addGroup(parts, "");
  }

  void addGroup(const std::vector<Part> &parts, const std::string &suffix) {
    bool isShared = parts.size() > 1, hasIndex = llvm::any_of(parts, [](Part part) { return part.second; });
    std::vector<std::string> key{"addr"};
    if (isShared)
      key.insert(key.begin(), "region");
    if (hasIndex)
      key.emplace_back("index");
    Group &group = groups_.emplace_back(Group{{declarations_, suffix, key, slotNames(parts)}, isShared, hasIndex});
    group.rules = withCache(rulesFor(group), group.partition, options_.cacheEntries);
    group.result = group.partition.declareObject("got");
    for (auto [position, part] : llvm::enumerate(parts)) {
      members_[part].group = &group;
      members_[part].number = static_cast<Integer>(position) + 1;
    }
  }

  /// A slot is named after its fields when they agree, and by its position otherwise.
  std::vector<std::string> slotNames(const std::vector<Part> &parts) {
    std::vector<std::string> names;
    for (Part part : parts) {
      for (auto [position, field] : llvm::enumerate(members_[part].fields)) {
        const std::string &name = program_.regions[part.first].fields[field].name;
        if (position == names.size())
          names.push_back(name);
        else if (names[position] != name)
          names[position] = "field" + std::to_string(position + 1);
      }
    }
    return names;
  }

  std::unique_ptr<Rules> rulesFor(const Group &group) const {
    switch (options_.encoding) {
    case Encoding::R:
      return makeR(group.partition, identity_, options_);
    case Encoding::Space:
      return makeSpace(group.partition);
    case Encoding::Trace:
      return makeTrace(group.partition, group.hasIndex);
    default:
      return makeRW(group.partition, identity_, options_);
    }
  }

  void rewriteNew(Code &code, const Stmt &statement) {
    const New &allocation = *statement.as<New>();
    Expr counter = program_.ref(program_.regions[allocation.region].counter), target = program_.ref(allocation.target);
    // The values are those from before the allocation.
    std::vector<FieldValue> values = allocation.values;
    bool needsOldTarget = false;
    for (FieldValue &value : values) {
      value.value = substitute(value.value, [&](VarId id) {
        needsOldTarget |= id == allocation.target;
        return id == counter.variable() ? std::optional(counter - constant(1)) : std::nullopt;
      });
    }
    code.increment({counter});
    if (!needsOldTarget)
      code.assign(target, counter);
    Place place{allocation.region, needsOldTarget ? counter : target};
    if (const Member *member = memberOf({allocation.region, false})) {
      bool hasObject = earlyReads_.contains(&statement) ||
                       llvm::any_of(member->fields, [&](FieldId id) { return findValue(values, id) != nullptr; });
      member->group->rules->alloc(code, accessTo(*member, place, boolean(true)),
                                  hasObject ? std::optional(objectOf(*member, values)) : std::nullopt);
    }
    if (const Member *member = memberOf({allocation.region, true}))
      allocateElements(code, *member, place, values);
    if (needsOldTarget)
      code.assign(target, counter);
  }

  /// A field without a value is arbitrary anew in each run, and so for each value of `last_index`.
  void allocateElements(Code &code, const Member &member, const Place &place, std::vector<FieldValue> values) {
    for (FieldId id : member.fields) {
      if (findValue(values, id) != nullptr)
        continue;
      const Field &field = program_.regions[place.region].fields[id];
      values.push_back({id, declarations_.temporary("initial_" + field.name, field.type)});
      appendUninitialised(code, values.back().value.variable(), field, program_);
      summary_.hasUninitialisedElements = true;
    }
    Access access = accessTo(member, place, boolean(true));
    access.key.pop_back();
    member.group->rules->alloc(code, access, objectOf(member, values));
  }

  void rewriteRead(Code &code, const Stmt &statement) {
    const Read &read = *statement.as<Read>();
    const Member &member = *memberOf(partAt(read.place));
    Access access = accessTo(member, read.place, validityOf(statement));
    access.scope = scopes_.lookup(&statement);
    member.group->rules->countRead(code);
    member.group->rules->read(code, access, member.group->result);
    for (auto [field, target] : read.targets) {
      const Expr &slot = member.group->result[llvm::find(member.fields, field) - member.fields.begin()];
      code.add(Assign{target, program_.variables[target].type.sort == Sort::Bool ? toCondition(slot) : slot});
    }
  }

  void rewriteWrite(Code &code, const Stmt &statement) {
    const Write &write = *statement.as<Write>();
    if (const Member *member = memberOf(partAt(write.place)))
      member->group->rules->write(code, accessTo(*member, write.place, validityOf(statement)),
                                  objectOf(*member, write.values));
  }

  const Member *memberOf(Part part) const {
    auto found = members_.find(part);
    return found == members_.end() ? nullptr : &found->second;
  }

  Expr validityOf(const Stmt &statement) const {
    return doubtful_.contains(&statement) ? validity(program_, *placeOf(statement)) : boolean(true);
  }

  Access accessTo(const Member &member, const Place &place, const Expr &isValid) {
    Access access{.isValid = isValid, .tag = constant(++summary_.accesses)};
    if (member.group->isShared)
      access.key.push_back(constant(member.number));
    access.key.push_back(place.address);
    if (member.group->hasIndex)
      access.key.push_back(place.index.value_or(constant(0)));
    return access;
  }

  static Tuple objectOf(const Member &member, const std::vector<FieldValue> &values) {
    Tuple object = member.group->partition.defObj();
    for (auto [position, field] : llvm::enumerate(member.fields))
      if (const Expr *value = findValue(values, field))
        object[position] = asInteger(*value);
    return object;
  }

  Declarations &declarations_;
  Program &program_;
  const RunIdentity &identity_;
  const EncodingOptions &options_;
  StatementSet doubtful_;
  EarlyReads earlyReads_;
  Scopes scopes_;
  std::deque<Group> groups_;
  std::map<Part, Member> members_;
  HeapSummary summary_;
};

} // namespace

HeapSummary applyRules(Declarations &declarations, const RunIdentity &identity, const EncodingOptions &options) {
  return HeapRewriter(declarations, identity, options).run();
}

} // namespace unheap::encode
