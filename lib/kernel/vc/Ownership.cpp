// First-order logic cannot say that an object is reachable, but it can show that a step keeps it so. Call an object
// *settled* if it lives before and after the step, and is not one of the few that the step *moves*. Take the path that
// reached a settled object before. If each link on it, skipping the objects that are not settled, is replaced by a
// short path from the same holder or from a root, the object is still reached. Any other live object needs a short path
// from a root or from a settled object. Which objects count as moved is a free choice: it has no bearing on soundness.
#include "unheap/kernel/vc/Ownership.h"

#include "Paths.h"
#include "unheap/ir/Walk.h"

#include <algorithm>
#include <set>

namespace unheap::vc {
namespace {

using namespace ir;
using step::Update;

/// The most objects in a row that a link may skip.
constexpr std::size_t longestSkip = 3;

bool isHeapState(const Expr &state) { return state.isConstant(static_cast<int>(ObjectState::Heap)); }

std::set<RegionId> regionsWithVariables(const Program &program) {
  std::set<RegionId> regions;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *allocation = statement.as<New>())
      for (const auto &[field, value] : allocation->values)
        if (field == program.regions[allocation->region].state && !isHeapState(value))
          regions.insert(allocation->region);
  });
  return regions;
}

/// The conditions for one moment of a step.
class Transfer {
public:
  Transfer(const Logic &logic, const Step &step, const Ownership &ownership, const Moment &moment,
           const std::vector<Root> &roots, std::vector<FieldRef> fieldsAfter, const std::set<RegionId> &withVariables)
      : logic_(logic), step_(step), owningFields_(ownership.fields),
        paths_(logic, step, moment, std::move(fieldsAfter)) {
    std::vector<Candidate> starts;
    starts.reserve(roots.size());
    for (const Root &root : roots)
      starts.push_back({{root.region, step.at(logic, moment, root.address)}, boolean(true)});
    for (const Object &object : touchedObjects())
      if (withVariables.contains(object.region))
        starts.push_back({object, paths_.livesAfter(object) && !paths_.isOnHeap(object)});
    anchored_ = paths_.reachedFrom(std::move(starts));
    if (step.source)
      for (const Root &owner : ownership.owners[*step.source])
        owners_.push_back({owner.region, owner.address});
  }

  std::vector<Expr> failures() {
    std::vector<Expr> result;
    anchorRings(result);
    chooseMoved();
    for (const Object &owner : owners_)
      if (mayLoseObjects() || !isAmong(owner, anchored_).isTrue())
        result.push_back(!isCovered(owner, anchored_));
    for (FieldRef field : owningFields_)
      if (step_.source && (mayLoseObjects() || isUpdated(field)))
        result.push_back(linkIsLost(field));

    std::vector<Candidate> attached = reachedFromSettled();
    for (RegionId region : logic_.program().regions.ids()) {
      Object object = anyObject(region);
      if (!moved_.empty() || isUpdated(paths_.stateOf(region)))
        result.push_back(paths_.isOnHeap(object) && !(paths_.wasOnHeap(object) && isSettled(object)) &&
                         !isAmong(object, attached));
    }
    return result;
  }

private:
  Object anyObject(RegionId region, unsigned which = 0) const {
    return {region, logic_.object(region, which).variable};
  }

  std::vector<Object> touchedObjects() const {
    std::vector<Object> objects;
    objects.reserve(step_.places.size());
    for (const Place &place : step_.places)
      objects.push_back({place.region, place.address});
    return objects;
  }

  bool isUpdated(FieldRef field) const { return std::ranges::count(paths_.updates(), field, &Update::field) != 0; }

  std::size_t countDeaths() const {
    return std::ranges::count_if(paths_.updates(), [&](const Update &update) {
      return update.field == paths_.stateOf(update.field.region) && !isHeapState(*update.value);
    });
  }
  bool mayLoseObjects() const { return !moved_.empty() || countDeaths() > 0; }

  Expr isSettled(const Object &object) const {
    return paths_.livedBefore(object) && paths_.livesAfter(object) && !isAmong(object, moved_);
  }

  /// Where a field maps the live objects one to one onto live objects, each lies on a ring, and so is reached from its
  /// successor. That is relied on, and must then be shown, when an owner is given up for its successor.
  void anchorRings(std::vector<Expr> &failures) {
    if (paths_.fields().size() > 1)
      return;
    for (const Object &owner : owners_) {
      for (FieldRef field : paths_.fields()) {
        const Field &declaration = logic_.declaration(field);
        if (field.region != owner.region || declaration.pointsTo != field.region || declaration.perElement ||
            isUpdated(field))
          continue;
        Object next = paths_.heldAfter(owner, field), first = anyObject(owner.region),
               second = anyObject(owner.region, 1);
        Expr relies =
            paths_.isOnHeap(owner) && !isAmong(owner, anchored_) && isAmong(next, anchored_) && paths_.livesAfter(next);
        if (relies.isFalse())
          continue;
        Object afterFirst = paths_.heldAfter(first, field);
        Expr collide =
            paths_.livesAfter(second) && !isSame(first, second) && isSame(afterFirst, paths_.heldAfter(second, field));
        failures.push_back(relies && paths_.livesAfter(first) && (!paths_.livesAfter(afterFirst) || collide));
        anchored_.push_back({owner, relies});
      }
    }
  }

  /// An object is moved when it loses an owner or a link, and nothing nearby makes up for that.
  void chooseMoved() {
    auto consider = [&](const Object &object, const Expr &isLost) {
      if (Expr condition = isLost && !isAmong(object, anchored_) && paths_.wasOnHeap(object); !condition.isFalse())
        moved_.push_back({object, condition});
    };
    if (std::ranges::none_of(owningFields_, [&](FieldRef field) { return isUpdated(field); }))
      return;
    // Paths through arrays depend on the prophecy index, and the choice must be the same for every value of it.
    if (std::ranges::any_of(paths_.fields(), [&](FieldRef field) { return logic_.declaration(field).perElement; }))
      return;
    for (const Object &owner : owners_)
      consider(owner, boolean(true));
    for (const Update &update : paths_.updates()) {
      if (std::ranges::count(owningFields_, update.field) == 0)
        continue;
      Object holder{update.field.region, update.address};
      Object held = paths_.heldBefore(holder, update.field, update.index);
      if (update.address.op() != Op::Add)
        consider(held, update.guard && paths_.livedBefore(holder) &&
                           !isAmong(held, paths_.reachedFrom({{holder, boolean(true)}})));
    }
  }

  Expr linkIsLost(FieldRef field) const {
    Object holder = anyObject(field.region);
    std::vector<Candidate> known = paths_.reachedFrom({{holder, boolean(true)}});
    known.insert(known.end(), anchored_.begin(), anchored_.end());
    // A heap object that is not settled is skipped from whatever held it. Any other is itself the start of paths.
    Expr matters = paths_.livedBefore(holder) && (isSettled(holder) || !paths_.wasOnHeap(holder));
    return matters && !isCovered(paths_.heldBefore(holder, field), known);
  }

  /// Whether the object is known to be reached or, if it is not settled, everything that it held is covered.
  Expr isCovered(const Object &object, const std::vector<Candidate> &known, std::vector<Object> skipped = {}) const {
    std::vector<Expr> reasons{!paths_.wasOnHeap(object), isSettled(object) && isAmong(object, known)};
    for (const Object &earlier : skipped)
      reasons.push_back(isSame(object, earlier));
    if (skipped.size() < std::min(longestSkip, countDeaths() + (moved_.empty() ? 0 : 1))) {
      skipped.push_back(object);
      std::vector<Expr> handedOver{!isSettled(object)};
      for (FieldRef field : owningFields_) {
        // A region's prophecy index can stand for all the elements of one array on a path, but not of a second.
        if (field.region == object.region)
          handedOver.push_back(logic_.declaration(field).perElement && leadsToItself(field.region)
                                   ? boolean(false)
                                   : isCovered(paths_.heldBefore(object, field), known, skipped));
      }
      reasons.push_back(allOf(handedOver));
    }
    return anyOf(reasons);
  }

  bool leadsToItself(RegionId start) const {
    std::vector<RegionId> seen{start};
    for (std::size_t next = 0; next < seen.size(); ++next) {
      for (FieldRef field : owningFields_) {
        RegionId target = *logic_.declaration(field).pointsTo;
        if (field.region == seen[next] && target == start)
          return true;
        if (field.region == seen[next] && std::ranges::count(seen, target) == 0)
          seen.push_back(target);
      }
    }
    return false;
  }

  std::vector<Candidate> reachedFromSettled() const {
    std::vector<Candidate> starts;
    for (const Update &update : paths_.updates())
      if (Object holder{update.field.region, update.address}; logic_.declaration(update.field).pointsTo)
        starts.push_back({holder, paths_.wasOnHeap(holder) && isSettled(holder)});
    std::vector<Candidate> result = paths_.reachedFrom(std::move(starts));
    result.insert(result.end(), anchored_.begin(), anchored_.end());
    return result;
  }

  const Logic &logic_;
  const Step &step_;
  const std::vector<FieldRef> &owningFields_;
  Paths paths_;
  std::vector<Object> owners_;
  /// What is certainly reached after the step: the roots, the objects off the heap, and what lies close behind them.
  std::vector<Candidate> anchored_;
  std::vector<Candidate> moved_;
};

} // namespace

std::vector<FieldRef> addressFields(const Logic &logic) {
  std::vector<FieldRef> fields;
  for (FieldRef field : logic.fields())
    if (const Field &declaration = logic.declaration(field); declaration.pointsTo && !declaration.isGhost)
      fields.push_back(field);
  return fields;
}

std::vector<Root> rootsAt(const System &system, std::size_t cut) {
  const std::vector<TrackingPoint> &points = system.steps()[cut].trackingPoints;
  std::vector<Root> roots = points.empty() ? std::vector<Root>() : points.front().statement->as<AssertTracked>()->roots;
  // A pointer may change hands before the next check for lost blocks. Any choice is sound, since each check must be
  // reached from the owners.
  const Program &program = system.program();
  for (VarId id : system.cuts()[cut].live)
    if (const Variable &variable = program.variables[id];
        variable.pointsTo && variable.role != Role::Ghost && program.regions[*variable.pointsTo].counter != id &&
        std::ranges::count(roots, program.ref(id), &Root::address) == 0)
      roots.push_back({*variable.pointsTo, program.ref(id), variable.name});
  return roots;
}

std::vector<Obligation> ownershipObligations(const System &system, const Step &step, const Ownership &ownership) {
  const std::set<RegionId> withVariables = regionsWithVariables(system.logic().program());
  std::vector<Obligation> obligations;
  auto require = [&](const Moment &moment, const std::vector<Root> &roots, const std::vector<FieldRef> &fields,
                     const std::string &description, Location location) {
    for (const Expr &failure :
         Transfer(system.logic(), step, ownership, moment, roots, fields, withVariables).failures())
      if (!failure.isFalse())
        obligations.push_back({moment.reached && failure, description, location});
  };
  for (const TrackingPoint &point : step.trackingPoints)
    require(point.moment, point.statement->as<AssertTracked>()->roots, addressFields(system.logic()), "valid-memtrack",
            point.statement->location);
  for (const auto &[cut, arrival] : step.edges)
    require(arrival, ownership.owners[cut], ownership.fields, "that the loop's owners reach every block",
            system.pointOf(cut).location);
  return obligations;
}

} // namespace unheap::vc
