#include "EarlyReads.h"

#include "Objects.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::encode {
using namespace ir;
namespace {

/// What one path knows about the object that it follows.
struct FreshObject {
  std::set<FieldId> unwritten;
  std::set<VarId> holders;  ///< They hold its address.
  std::set<VarId> suspects; ///< They may. Other variables hold older addresses, or newer ones.
  bool isInHeap = false;    ///< Whether its address may have been stored.
  bool operator==(const FreshObject &) const = default;
};

/// Follows one object along every path from its allocation, until its fields are written.
class ObjectFollower {
public:
  ObjectFollower(const Program &program, const Cfg &cfg, const New &allocation)
      : program_(program), cfg_(cfg), allocation_(allocation) {}

  std::vector<FieldId> earlyReads(NodeId node, std::size_t position) {
    FreshObject object{.holders = {allocation_.target}, .suspects = {program_.regions[allocation_.region].counter}};
    for (FieldId field : fieldsOf(program_.regions[allocation_.region], false))
      if (findValue(allocation_.values, field) == nullptr)
        object.unwritten.insert(field);
    follow(std::move(object), node, position);
    return {read_.begin(), read_.end()};
  }

private:
  void follow(FreshObject object, NodeId node, std::size_t position) {
    const std::vector<const Stmt *> &statements = cfg_[node].statements;
    for (; position < statements.size() && goesOn(object); ++position)
      step(object, *statements[position]);
    for (NodeId successor : cfg_[node].successors) {
      if (!goesOn(object))
        return;
      if (cfg_[successor].predecessors.size() > 1) {
        if (llvm::any_of(seen_, [&](const auto &visit) { return visit.first == successor && visit.second == object; }))
          continue;
        seen_.emplace_back(successor, object);
      }
      follow(object, successor, 0);
    }
  }

  /// A path that is too long to follow counts as reading everything.
  bool goesOn(FreshObject &object) {
    if (++steps_ > stepLimit)
      read_.insert(object.unwritten.begin(), object.unwritten.end());
    std::erase_if(object.unwritten, [&](FieldId field) { return read_.contains(field); });
    return !object.unwritten.empty();
  }

  void step(FreshObject &object, const Stmt &statement) {
    bool definesHolder = false, definesSuspect = false;
    if (const auto *assignment = statement.as<Assign>()) {
      definesHolder = isAddress(object, assignment->value);
      definesSuspect = mayBeAddress(object, assignment->value);
    } else if (const auto *read = statement.as<Read>()) {
      if (read->place.region == allocation_.region && mayBeAddress(object, read->place.address))
        for (const FieldTarget &target : read->targets)
          if (object.unwritten.contains(target.field))
            read_.insert(target.field);
      definesSuspect = object.isInHeap;
    } else if (const auto *write = statement.as<Write>()) {
      if (write->place.region == allocation_.region && isAddress(object, write->place.address))
        for (const FieldValue &value : write->values)
          object.unwritten.erase(value.field);
      noteStored(object, write->place.region, write->values);
    } else if (const auto *allocation = statement.as<New>()) {
      noteStored(object, allocation->region, allocation->values);
    } else {
      definesSuspect = true;
    }
    forEachTarget(statement, [&](VarId target) {
      object.holders.erase(target);
      object.suspects.erase(target);
      if (definesHolder)
        object.holders.insert(target);
      else if (definesSuspect && program_.variables[target].pointsTo)
        object.suspects.insert(target);
    });
  }

  void noteStored(FreshObject &object, RegionId region, const std::vector<FieldValue> &values) const {
    for (const FieldValue &value : values)
      if (const Field &field = program_.regions[region].fields[value.field];
          (field.pointsTo || !field.type.isMachine()) && mayBeAddress(object, value.value))
        object.isInHeap = true;
  }

  static bool isAddress(const FreshObject &object, const Expr &value) {
    return value.isVariable() && object.holders.contains(value.variable());
  }

  bool mayBeAddress(const FreshObject &object, const Expr &value) const {
    if (value.isConstant())
      return value.value() > 0;
    return !staysBelowCounter(program_, value) || isAddress(object, value) ||
           object.suspects.contains(value.variable());
  }

  static constexpr unsigned stepLimit = 500;
  const Program &program_;
  const Cfg &cfg_;
  const New &allocation_;
  std::set<FieldId> read_;
  std::vector<std::pair<NodeId, FreshObject>> seen_;
  unsigned steps_ = 0;
};

bool leavesFieldsUnset(const Program &program) {
  bool leavesUnset = false;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *allocation = statement.as<New>(); allocation != nullptr && !leavesUnset)
      for (FieldId field : fieldsOf(program.regions[allocation->region], false))
        leavesUnset |= findValue(allocation->values, field) == nullptr;
  });
  return leavesUnset;
}

} // namespace

EarlyReads findEarlyReads(const Program &program) {
  EarlyReads earlyReads;
  if (!leavesFieldsUnset(program))
    return earlyReads;
  Cfg cfg(program.body());
  for (NodeId node : cfg.ids()) {
    for (auto [position, statement] : llvm::enumerate(cfg[node].statements)) {
      const auto *allocation = statement->as<New>();
      if (allocation == nullptr)
        continue;
      if (auto fields = ObjectFollower(program, cfg, *allocation).earlyReads(node, position + 1); !fields.empty())
        earlyReads[statement] = std::move(fields);
    }
  }
  return earlyReads;
}

} // namespace unheap::encode
