#include "unheap/kernel/vc/Ghosts.h"

#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace unheap::vc {
namespace {

using namespace ir;
using proof::InvariantProof;

void nameRegions(Outline &outline, const InvariantProof &proof) {
  Program &program = outline.program;
  std::map<RegionId, std::string> names;
  EventCounter allocations;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    const auto *creation = statement.as<New>();
    if (creation == nullptr)
      return;
    const std::string &type = program.regions[creation->region].sourceName;
    unsigned number = allocations.next(type, statement.location);
    for (const InvariantProof::Region &region : proof.regions)
      if (region.type == type && region.number == number && region.function == outline.pathOf(statement.location.call))
        names.emplace(creation->region, region.name);
  });
  for (RegionId id : program.regions.ids()) {
    std::string &name = program.regions[id].name;
    while (!names.contains(id) && llvm::is_contained(llvm::make_second_range(names), name))
      name += '_';
    name = names.emplace(id, name).first->second;
  }
}

class Instrumenter {
public:
  Instrumenter(Outline &outline, const Logic &logic, const InvariantProof &proof, const LoopEntries &loops)
      : outline_(outline), program_(outline.program), logic_(logic), proof_(proof), loops_(loops) {}

  void instrument(Stmt statement, Block &out) {
    Block before, after;
    if (const auto *landmark = statement.as<Landmark>()) {
      addLoopCode(*landmark, after);
    } else if (auto *creation = statement.as<New>()) {
      addAllocationCode(*creation, statement.location, after);
    } else if (const auto *read = statement.as<Read>()) {
      for (const FieldTarget &target : read->targets)
        addAccessCode("load ", read->place, target.field, std::nullopt, statement.location, before);
    } else if (const auto *write = statement.as<Write>()) {
      for (const auto &[field, value] : write->values)
        addAccessCode("store ", write->place, field, value, statement.location, before);
    }
    llvm::append_range(out, before);
    out.push_back(std::move(statement));
    llvm::append_range(out, after);
  }

private:
  void addLoopCode(const Landmark &landmark, Block &out) {
    auto point = static_cast<PointId>(landmark.number);
    if (landmark.kind < Landmark::BeforeLoop || loops_[point] == nullptr)
      return;
    const InvariantProof::Loop &loop = *loops_[point];
    const proof::Lines &code = landmark.kind == Landmark::BeforeLoop ? loop.before
                               : landmark.kind == Landmark::Loop     ? loop.eachRound
                                                                     : loop.after;
    if (code.empty())
      return;
    Scope scope = outline_.scopeAt(point);
    for (const std::string &line : code)
      add(proof::parseAssignment(line, logic_.vocabularyOf(scope)), out);
  }

  /// The values that an object starts with count as stored.
  void addAllocationCode(New &creation, Location location, Block &out) {
    const std::vector<FieldValue> stored = creation.values;
    Place place{creation.region, program_.ref(creation.target)};
    const Region &region = program_.regions[creation.region];
    for (FieldId id : region.fields.ids())
      if (id >= outline_.firstGhostField[creation.region])
        creation.values.push_back({id, constant(0)});
    for (const proof::Assignment &assignment :
         codeFor("allocation " + region.name, place, {}, std::nullopt, location)) {
      // A constant is cheaper as a starting value.
      bool isInitial = out.empty() && assignment.condition.isTrue() && assignment.value.isConstant() &&
                       isGhostField(assignment.target) && assignment.target.operand(0) == place.address &&
                       logic_.fieldOf(assignment.target).region == place.region;
      if (isInitial)
        std::ranges::find(creation.values, logic_.fieldOf(assignment.target).field, &FieldValue::field)->value =
            assignment.value;
      else
        add(assignment, out);
    }
    for (const auto &[field, value] : stored)
      addAccessCode("store ", place, field, value, location, out);
  }

  void addAccessCode(const char *verb, const Place &place, FieldId id, const std::optional<Expr> &value,
                     Location location, Block &out) {
    FieldRef field{place.region, id};
    for (const proof::Assignment &assignment :
         codeFor(verb + logic_.nameOf(field), place, logic_.declaration(field).pointsTo, value, location))
      add(assignment, out);
  }

  /// The code is read with prophecy variables for `object` and `value`, since those have the right regions.
  std::vector<proof::Assignment> codeFor(const std::string &event, const Place &place, std::optional<RegionId> pointsTo,
                                         const std::optional<Expr> &value, Location location) {
    unsigned number = events_.next(event, location);
    Expr objectName = logic_.object(place.region, 0).variable;
    Expr valueName = (pointsTo ? logic_.object(*pointsTo, 1) : logic_.index(place.region)).variable;
    auto fill = [&](VarId id) {
      return id == objectName.variable() ? place.address : id == valueName.variable() ? value : std::nullopt;
    };
    std::vector<proof::Assignment> code;
    for (const InvariantProof::Hook &hook : proof_.hooks) {
      if (hook.event != event || (hook.number != 0 && hook.number != number) ||
          (!hook.function.empty() && hook.function != outline_.pathOf(location.call)))
        continue;
      Scope scope;
      scope.bind("object", objectName);
      if (value)
        scope.bind("value", valueName);
      for (VarId id : program_.variables.ids())
        if (id >= outline_.firstGhost && !program_.variables[id].sourceName.empty())
          scope.bind(program_.variables[id].sourceName, program_.ref(id));
      for (const std::string &line : hook.code) {
        auto [condition, target, result, text] = proof::parseAssignment(line, logic_.vocabularyOf(scope));
        code.push_back({substitute(condition, fill), substitute(target, fill), substitute(result, fill), text});
      }
    }
    return code;
  }

  bool isGhostField(const Expr &target) const {
    return logic_.isField(target) &&
           logic_.fieldOf(target).field >= outline_.firstGhostField[logic_.fieldOf(target).region];
  }

  void add(const proof::Assignment &assignment, Block &out) {
    const Expr &target = assignment.target;
    read_.clear();
    Expr condition = withReads(assignment.condition, out), value = withReads(assignment.value, out);
    Block body;
    if (target.isVariable() && target.variable() >= outline_.firstGhost && !logic_.isProphecy(target.variable())) {
      body.emplace_back(Assign{target.variable(), value});
    } else if (isGhostField(target)) {
      auto [region, field] = logic_.fieldOf(target);
      body.emplace_back(Write{{region, withReads(target.operand(0), out)}, {{field, value}}});
    } else {
      throw Error(ErrorKind::Usage, "'" + assignment.text + "' sets something that is no ghost");
    }
    out.push_back(condition.isTrue() ? body.front() : Stmt(If{condition, body}));
  }

  /// Programs read fields by statements. A field of null is 0.
  Expr withReads(const Expr &expr, Block &out) {
    return transform(expr, [&](const Expr &node) {
      if (!logic_.isField(node))
        return node;
      if (read_.contains(node))
        return read_[node];
      FieldRef field = logic_.fieldOf(node);
      Place place{field.region, node.operand(0)};
      if (node.operands().size() == 2)
        place.index = node.operand(1);
      VarId value = program_.variables.add({.role = Role::Ghost, .pointsTo = logic_.declaration(field).pointsTo});
      out.emplace_back(
          If{less(constant(0), place.address), {Read{place, {{field.field, value}}}}, {Assign{value, constant(0)}}});
      return read_[node] = program_.ref(value);
    });
  }

  Outline &outline_;
  Program &program_;
  const Logic &logic_;
  const InvariantProof &proof_;
  const LoopEntries &loops_;
  EventCounter events_;
  std::unordered_map<Expr, Expr> read_; ///< The fields that the present line has read.
};

} // namespace

LoopEntries matchLoops(const Outline &outline, const InvariantProof &proof) {
  LoopEntries entries(outline.points.size());
  std::vector<const InvariantProof::Loop *> unmatched;
  auto match = [&](const InvariantProof::Loop &loop, auto fits) {
    for (PointId id : outline.points.ids())
      if (const Point &point = outline.points[id];
          entries[id] == nullptr && point.kind == Landmark::Loop && point.function == loop.function && fits(point))
        return (entries[id] = &loop) != nullptr;
    return false;
  };
  unmatched.reserve(proof.loops.size());
  for (const InvariantProof::Loop &loop : proof.loops)
    unmatched.push_back(&loop);
  for (auto [byDigest, byNumber] : {std::pair(true, true), {true, false}, {false, true}})
    std::erase_if(unmatched, [&](const InvariantProof::Loop *loop) {
      return match(*loop, [&](const Point &point) {
        return (!byDigest || point.digest == loop->digest) && (!byNumber || point.number == loop->number);
      });
    });
  return entries;
}

void declareGhosts(Outline &outline, const InvariantProof &proof) {
  Program &program = outline.program;
  nameRegions(outline, proof);
  for (const InvariantProof::Ghost &ghost : proof.ghosts) {
    std::optional<RegionId> pointsTo;
    if (!ghost.pointsTo.empty())
      pointsTo = regionNamed(program, ghost.pointsTo);
    auto [owner, name] = llvm::StringRef(ghost.name).split("::");
    if (name.empty())
      program.variables.add({ghost.name, {}, Role::Ghost, {}, pointsTo, ghost.name});
    else
      program.regions[regionNamed(program, owner)].fields.add(
          {.name = name.str(), .pointsTo = pointsTo, .isGhost = true});
  }
}

void addGhostCode(Outline &outline, const Logic &logic, const InvariantProof &proof, const LoopEntries &loops) {
  Instrumenter instrumenter(outline, logic, proof, loops);
  rewriteStatements(outline.program.body(),
                    [&](Stmt statement, Block &out) { instrumenter.instrument(std::move(statement), out); });
}

} // namespace unheap::vc
