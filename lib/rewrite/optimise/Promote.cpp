// A promoted block's address becomes a pointer to no object, with a negative block of its own. An access through a
// pointer that may hold this address tests for it, and then uses a variable.
#include "Promote.h"

#include "Liveness.h"
#include "regions/Coincidences.h"
#include "regions/Shapes.h"
#include "unheap/rewrite/optimise/Optimise.h"

namespace unheap::optimise {
namespace {

class Promoter {
public:
  Promoter(Program &program, const PointsTo &pointsTo)
      : program_(program), pointsTo_(pointsTo), slots_(pointsTo.siteCount()) {}

  bool run() {
    for (SiteId id : pointsTo_.sites())
      if (hasFixedParts(pointsTo_[id]))
        slots_[id].emplace();
    for (SiteId id : pointsTo_.sites())
      for (const Usage &usage : pointsTo_[id].usages)
        exclude(usage.stored);
    if (!hasSlots())
      return false;
    forEachStatement(program_.body(), [&](const Stmt &statement) { inspect(statement); });
    excludeOverlappingLives();
    excludeCoincidences();
    if (!hasSlots())
      return false;
    for (SiteId id : pointsTo_.sites())
      if (slots_[id])
        declare(pointsTo_[id], *slots_[id]);
    std::vector<std::pair<Stmt *, Block>> replacements;
    forEachMutableStatement(program_.body(), [&](Stmt &statement) {
      if (std::optional<Block> replacement = rewrite(statement))
        replacements.emplace_back(&statement, std::move(*replacement));
    });
    for (auto &[statement, replacement] : replacements)
      statement->kind = If{boolean(true), std::move(replacement), {}};
    return true;
  }

private:
  struct Slot {
    Integer block = 0;
    std::map<Integer, VarId> parts;
    bool changesState = false;
    std::optional<VarId> state;
  };
  static constexpr std::size_t mostParts = 64;

  bool hasSlots() const {
    return std::any_of(slots_.begin(), slots_.end(), [](const std::optional<Slot> &slot) { return slot.has_value(); });
  }

  /// The types at each offset, if the accesses divide the block into parts that do not overlap.
  std::optional<std::map<Integer, Type>> partsOf(const Site &site) const {
    std::map<Integer, Type> parts;
    for (const Usage &usage : site.usages) {
      if (!usage.offsets.isFinite())
        return std::nullopt;
      for (Integer offset : usage.offsets.values()) {
        Type &type = parts.try_emplace(offset, usage.type).first->second;
        if (type.sort != usage.type.sort || program_.bytesOf(type) != program_.bytesOf(usage.type))
          return std::nullopt;
        if (type.bits < usage.type.bits) // A `_Bool` whose whole byte is copied.
          type = usage.type;
      }
    }
    Integer end = 0;
    for (const auto &[offset, type] : parts)
      if (offset < std::exchange(end, offset + widthOf(program_, type)))
        return std::nullopt;
    return parts.size() <= mostParts ? std::optional(parts) : std::nullopt;
  }

  bool hasFixedParts(const Site &site) const {
    const Allocate &allocation = *site.allocation;
    return allocation.storage != Storage::Heap && !site.isMerged && site.constantSize() &&
           !(allocation.shape && program_.shapes[*allocation.shape].isFrame) && partsOf(site);
  }

  void exclude(const Pointees &value) {
    for (const Target &target : value.targets)
      slots_[target.site].reset();
  }

  void inspect(const Stmt &statement) {
    forEachExpr(statement, [&](const Expr &expr) { forEachNode(expr, [&](const Expr &node) { inspect(node); }); });
    if (const Expr *pointer = accessedPointer(statement);
        pointer != nullptr && !statement.is<Load>() && !statement.is<Store>()) {
      for (const Target &target : pointsTo_.valueOf(*pointer).targets)
        if (slots_[target.site])
          slots_[target.site]->changesState = true;
    } else if (pointer != nullptr) {
      for (const Target &target : pointsTo_.valueOf(*pointer).targets)
        if (!target.offsets.isFinite())
          slots_[target.site].reset();
    } else if (statement.is<Copy>() || statement.is<Fill>()) {
      forEachExpr(statement, [&](const Expr &expr) { exclude(pointsTo_.valueOf(expr)); });
    }
  }

  void inspect(const Expr &node) {
    for (const Expr &operand : node.operands()) {
      // Only equality cannot tell a negative block from an object.
      if (operand.op() == Op::BlockOf && node.op() != Op::Equal)
        exclude(pointsTo_.valueOf(operand.operand(0)));
    }
    if (node.op() == Op::MakePointer && node.operand(0).isConstant())
      lowestBlock_ = std::min(lowestBlock_, node.operand(0).value());
    if (node.op() == Op::Equal && node.operand(0).op() == Op::BlockOf && node.operand(1).isConstant())
      lowestBlock_ = std::min(lowestBlock_, node.operand(1).value());
  }

  /// One set of variables stands for one block, so no pointer to an earlier block of the site may be read again.
  void excludeOverlappingLives() {
    forEachWithLiveness(program_, Cfg(program_.body()), [&](const Stmt &statement, const LiveSet &live) {
      const auto *allocation = statement.as<Allocate>();
      if (allocation == nullptr || allocation->storage == Storage::Heap || !slots_[pointsTo_.siteOf(*allocation)])
        return;
      SiteId site = pointsTo_.siteOf(*allocation);
      if (std::ranges::any_of(holders()[site], [&](VarId id) { return id != allocation->target && live.contains(id); }))
        slots_[site].reset();
    });
  }

  /// A promoted block's address equals no other.
  void excludeCoincidences() {
    Coincidences coincidences(program_, pointsTo_);
    forEachPointerComparison(program_.body(), [&](const Stmt &statement, const Expr &comparison) {
      Pointees left = pointsTo_.valueOf(comparison.operand(0)), right = pointsTo_.valueOf(comparison.operand(1));
      if (coincidences.mayCoincide(statement, left, right)) {
        exclude(left);
        exclude(right);
      }
    });
  }

  const Table<SiteId, std::vector<VarId>> &holders() {
    if (holders_.empty()) {
      holders_.resize(slots_.size());
      for (VarId id : program_.variables.ids())
        for (const Target &target : pointsTo_.valueOf(id).targets)
          holders_[target.site].push_back(id);
    }
    return holders_;
  }

  void declare(const Site &site, Slot &slot) {
    const Allocate &allocation = *site.allocation;
    std::string base = allocation.name.empty() ? "local" : allocation.name;
    slot.block = --lowestBlock_;
    std::map<Integer, Type> parts = *partsOf(site);
    for (const auto &[offset, type] : parts) {
      std::optional<Scalar> scalar = scalarAt(program_, allocation, offset, type.sort);
      Variable part{base, type, Role::User, program_.variables[allocation.target].location, std::nullopt, base};
      auto qualify = [&](const std::string &member) {
        part.name += "_" + member;
        part.sourceName += "." + member;
      };
      if (scalar && !scalar->member->name.empty())
        qualify(scalar->member->name);
      if (scalar ? scalar->isInArray : offset != 0)
        qualify(toString(scalar ? scalar->element : offset));
      slot.parts[offset] = program_.variables.add(std::move(part));
    }
    if (slot.changesState)
      slot.state = program_.addVariable(base + "_state", Type::unbounded(), Role::Ghost);
  }

  static const Expr *accessedPointer(const Stmt &statement) {
    if (const auto *load = statement.as<Load>())
      return &load->pointer;
    if (const auto *store = statement.as<Store>())
      return &store->pointer;
    if (const auto *release = statement.as<Release>())
      return &release->pointer;
    return statement.is<Protect>() ? &statement.as<Protect>()->pointer : nullptr;
  }

  std::optional<Block> rewrite(const Stmt &statement) const {
    if (const auto *allocation = statement.as<Allocate>()) {
      const std::optional<Slot> &slot = slots_[pointsTo_.siteOf(*allocation)];
      return slot ? std::optional(begin(*slot, *allocation, statement.location)) : std::nullopt;
    }
    const Expr *pointer = accessedPointer(statement);
    if (pointer == nullptr)
      return std::nullopt;
    Pointees value = pointsTo_.valueOf(*pointer);
    std::vector<Case> cases;
    bool isExhaustive = value.others.empty();
    for (const Target &target : value.targets) {
      const std::optional<Slot> &slot = slots_[target.site];
      for (Integer offset : target.offsets.values()) {
        std::optional<Block> body = slot ? access(*slot, offset, target.site, statement) : std::nullopt;
        isExhaustive &= body.has_value();
        if (body)
          cases.push_back({equal(*pointer, makePointer(constant(slot->block), constant(offset))), std::move(*body)});
      }
    }
    if (cases.empty())
      return std::nullopt;
    if (!isExhaustive)
      cases.push_back({boolean(true), blockWith(statement)});
    Block out;
    appendCases(out, std::move(cases), statement.location);
    return out;
  }

  Block begin(const Slot &slot, const Allocate &allocation, Location location) const {
    Block out = blockWith({Assign{allocation.target, makePointer(constant(slot.block), constant(0))}, location});
    for (const auto &[offset, part] : slot.parts) {
      if (allocation.zeroed)
        out.emplace_back(Assign{part, zeroOf(program_.variables[part].type)}, location);
      else
        out.emplace_back(Havoc{part, Origin::Uninitialised, program_.variables[part].name}, location);
    }
    if (slot.state)
      out.emplace_back(Assign{*slot.state, objectState(ObjectState::Variable)}, location);
    return out;
  }

  /// Nothing when the access is out of bounds.
  std::optional<Block> access(const Slot &slot, Integer offset, SiteId site, const Stmt &statement) const {
    Location location = statement.location;
    if (statement.is<Protect>())
      return blockWith({Assign{*slot.state, objectState(ObjectState::ReadOnly)}, location});
    Block out;
    if (statement.is<Release>()) {
      out.emplace_back(Assign{*slot.state, objectState(ObjectState::Dead)}, location);
      for (const auto &[start, part] : slot.parts)
        appendClearing(out, program_, {part}, location);
      return out;
    }
    const auto *load = statement.as<Load>();
    const auto *store = statement.as<Store>();
    Type type = load != nullptr ? program_.variables[load->target].type : store->type;
    if (pointsTo_.validOffsets({site, Offsets::exactly(offset)}, widthOf(program_, type)).empty())
      return std::nullopt;
    if (slot.state) {
      Expr state = program_.ref(*slot.state);
      out.emplace_back(Assert{load != nullptr ? notEqual(state, objectState(ObjectState::Dead))
                                              : equal(state, objectState(ObjectState::Variable)),
                              Property::ValidDeref, "access to a variable that is dead or read-only"},
                       location);
    }
    Expr part = program_.ref(slot.parts.at(offset));
    if (load != nullptr)
      out.emplace_back(Assign{load->target, reinterpret(part, part.type(), type)}, location);
    else
      out.emplace_back(Assign{part.variable(), reinterpret(store->value, type, part.type())}, location);
    return out;
  }

  Program &program_;
  const PointsTo &pointsTo_;
  Table<SiteId, std::optional<Slot>> slots_;
  Table<SiteId, std::vector<VarId>> holders_;
  Integer lowestBlock_ = 0;
};

} // namespace

PointsTo promoteAndAnalyse(Program &program, PropertySet properties) {
  // Each round frees the blocks whose addresses were stored in those of the round before.
  for (int roundsLeft = 5;; --roundsLeft) {
    PointsTo pointsTo(program);
    if (roundsLeft == 0 || !Promoter(program, pointsTo).run())
      return pointsTo;
    simplifyMemory(program, properties);
  }
}

void promoteBlocks(Program &program, PropertySet properties) { promoteAndAnalyse(program, properties); }

} // namespace unheap::optimise
