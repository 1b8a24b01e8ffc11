// Reachability cannot be said in first-order logic, but that a step preserves it can be shown locally. Take the path
// that reached an object before the step. If each link on it, skipping the objects that die, is replaced by a short
// path from the same object or from a root, the object is still reached. A new object needs a short path from a root
// or from an old object.
#include "unheap/vc/Ownership.h"

#include <algorithm>

namespace unheap::vc {
namespace {

using namespace ir;

/// The most links in a replacement path, and the most objects in a row that may die.
constexpr unsigned longestDetour = 3;
constexpr unsigned longestDeadRun = 3;
/// Keeps the paths few where objects have many owning fields.
constexpr std::size_t mostReachedTerms = 48;

struct Object {
  RegionId region;
  Expr address;
};

/// An object that is reached if `condition` holds.
struct Reached {
  Object object;
  Expr condition;
};

std::vector<FieldRef> addressFields(const Logic &logic) {
  std::vector<FieldRef> fields;
  for (FieldRef field : logic.fields())
    if (const Field &declaration = logic.declaration(field); declaration.pointsTo && !declaration.isGhost)
      fields.push_back(field);
  return fields;
}

/// The conditions for one moment of a step.
class Transfer {
public:
  Transfer(const Logic &logic, const Step &step, const Ownership &ownership, const Moment &moment,
           const std::vector<Root> &roots, std::vector<FieldRef> fieldsAfter)
      : logic_(logic), step_(step), ownership_(ownership), moment_(moment), fieldsAfter_(std::move(fieldsAfter)) {
    std::vector<Reached> starts;
    starts.reserve(roots.size());
    for (const Root &root : roots)
      starts.push_back({{root.region, step.at(logic, moment, root.address)}, boolean(true)});
    for (const Place &place : step.places) {
      Object object{place.region, place.address};
      starts.push_back({object, livesAfter(object) && !isOnHeapAfter(object)});
    }
    anchored_ = reachedFrom(std::move(starts));
  }

  std::vector<Expr> failures() const {
    std::vector<Expr> result;
    if (step_.source) {
      for (const Root &owner : ownership_.owners[*step_.source])
        result.push_back(!isCovered({owner.region, owner.address}, anchored_));
      for (FieldRef field : ownership_.fields)
        result.push_back(linkIsLost(field));
    }
    std::vector<Reached> fromOldObjects = reachedFromOldObjects();
    for (RegionId region : logic_.program().regions.ids()) {
      Object object = anyObject(region);
      result.push_back(!livedBefore(object) && isOnHeapAfter(object) && !isAmong(object, fromOldObjects));
      // Objects never change between the heap and the stack, but the argument should not rest on that.
      result.push_back(livedBefore(object) && !isOnHeapBefore(object) && isOnHeapAfter(object));
    }
    return result;
  }

private:
  Object anyObject(RegionId region) const { return {region, logic_.object(region, 0).variable}; }

  /// The index at which a field is followed. For elements it is the prophecy, and so stands for every index.
  std::optional<Expr> anyIndex(FieldRef field) const {
    return logic_.declaration(field).perElement ? std::optional(logic_.index(field.region).variable) : std::nullopt;
  }

  Expr linkIsLost(FieldRef field) const {
    Object holder = anyObject(field.region);
    Object held{*logic_.declaration(field).pointsTo, logic_.field(field, holder.address, anyIndex(field))};
    std::vector<Reached> known = reachedFrom({{holder, boolean(true)}});
    known.insert(known.end(), anchored_.begin(), anchored_.end());
    // A heap object that dies is skipped from whatever held it. Any other object is itself the start of paths.
    Expr matters = livedBefore(holder) && (livesAfter(holder) || !isOnHeapBefore(holder));
    return matters && !isCovered(held, known);
  }

  /// Whether the object, or else everything that it held when it died, is among those known to be reached.
  Expr isCovered(const Object &object, const std::vector<Reached> &known, std::vector<Object> dying = {}) const {
    std::vector<Expr> reasons{!livedBefore(object) || !isOnHeapBefore(object),
                              livesAfter(object) && isAmong(object, known)};
    for (const Object &earlier : dying)
      reasons.push_back(isSame(object, earlier));
    if (dying.size() < longestDeadRun && mayDie(object.region)) {
      dying.push_back(object);
      std::vector<Expr> handedOver{!livesAfter(object)};
      for (FieldRef field : ownership_.fields) {
        if (field.region != object.region)
          continue;
        const Field &declaration = logic_.declaration(field);
        // The prophecy index can stand for all the elements of one array on a path, but not of a second.
        Object held{*declaration.pointsTo, logic_.field(field, object.address, anyIndex(field))};
        handedOver.push_back(declaration.perElement && !isOnlyArrayOnAPath(field.region)
                                 ? boolean(false)
                                 : isCovered(held, known, dying));
      }
      reasons.push_back(allOf(handedOver));
    }
    return anyOf(reasons);
  }

  /// Whether no chain of owning fields leads from the region back to itself.
  bool isOnlyArrayOnAPath(RegionId start) const {
    std::vector<RegionId> seen{start};
    for (std::size_t next = 0; next < seen.size(); ++next) {
      for (FieldRef field : ownership_.fields) {
        RegionId target = *logic_.declaration(field).pointsTo;
        if (field.region == seen[next] && target == start)
          return false;
        if (field.region == seen[next] && std::ranges::find(seen, target) == seen.end())
          seen.push_back(target);
      }
    }
    return true;
  }

  bool mayDie(RegionId region) const {
    return std::ranges::any_of(step_.updates, [&](const Update &update) {
      return update.field == stateOf(region) && !update.value->isConstant(static_cast<int>(ObjectState::Heap));
    });
  }

  std::vector<Reached> reachedFromOldObjects() const {
    std::vector<Reached> starts;
    for (const Place &place : step_.places) {
      Object object{place.region, place.address};
      starts.push_back({object, livedBefore(object) || !isOnHeapAfter(object)});
    }
    std::vector<Reached> result = reachedFrom(std::move(starts));
    result.insert(result.end(), anchored_.begin(), anchored_.end());
    return result;
  }

  /// The starts, and the objects on short paths from them after the step.
  std::vector<Reached> reachedFrom(std::vector<Reached> reached) const {
    std::size_t next = 0;
    for (unsigned length = 0; length < longestDetour && reached.size() < mostReachedTerms; ++length)
      for (std::size_t end = reached.size(); next < end; ++next)
        for (FieldRef field : fieldsAfter_)
          if (field.region == reached[next].object.region)
            follow(Reached(reached[next]), field, reached);
    return reached;
  }

  void follow(const Reached &from, FieldRef field, std::vector<Reached> &reached) const {
    std::vector<std::optional<Expr>> indices{anyIndex(field)};
    if (indices[0])
      for (const Place &place : step_.places)
        if (place.region == field.region && place.index)
          indices.push_back(place.index);
    for (const std::optional<Expr> &index : indices) {
      Expr address = step_.fieldAfter(logic_, moment_.updates, field, from.object.address, index);
      reached.push_back({{*logic_.declaration(field).pointsTo, address}, from.condition && livesAfter(from.object)});
    }
  }

  static Expr isSame(const Object &first, const Object &second) {
    return first.region == second.region ? equal(first.address, second.address) : boolean(false);
  }

  static Expr isAmong(const Object &object, const std::vector<Reached> &reached) {
    std::vector<Expr> cases;
    cases.reserve(reached.size());
    for (const Reached &each : reached)
      cases.push_back(each.condition && isSame(object, each.object));
    return anyOf(cases);
  }

  FieldRef stateOf(RegionId region) const { return {region, logic_.program().regions[region].state.value()}; }
  static Expr is(const Expr &state, ObjectState expected) { return equal(state, constant(static_cast<int>(expected))); }

  Expr stateBefore(const Object &object) const {
    Expr isAllocated = step_.source ? logic_.isAllocated(object.region, object.address) : boolean(false);
    return ite(isAllocated, logic_.field(stateOf(object.region), object.address), constant(0));
  }
  Expr stateAfter(const Object &object) const {
    Expr counter = step_.at(logic_, moment_, logic_.counter(object.region));
    return ite(less(constant(0), object.address) && lessEqual(object.address, counter),
               step_.fieldAfter(logic_, moment_.updates, stateOf(object.region), object.address), constant(0));
  }
  Expr livedBefore(const Object &object) const { return !is(stateBefore(object), ObjectState::Dead); }
  Expr livesAfter(const Object &object) const { return !is(stateAfter(object), ObjectState::Dead); }
  Expr isOnHeapBefore(const Object &object) const { return is(stateBefore(object), ObjectState::Heap); }
  Expr isOnHeapAfter(const Object &object) const { return is(stateAfter(object), ObjectState::Heap); }

  const Logic &logic_;
  const Step &step_;
  const Ownership &ownership_;
  const Moment &moment_;
  std::vector<FieldRef> fieldsAfter_;
  std::vector<Reached> anchored_;
};

} // namespace

std::vector<Root> rootsAt(const System &system, std::size_t loop) {
  const std::vector<TrackingPoint> &points = system.steps()[loop].trackingPoints;
  return points.empty() ? std::vector<Root>() : points.front().statement->as<AssertTracked>()->roots;
}

std::vector<Obligation> ownershipObligations(const System &system, const Step &step, const Ownership &ownership) {
  std::vector<Obligation> obligations;
  auto require = [&](const Moment &moment, const std::vector<Root> &roots, const std::vector<FieldRef> &fields,
                     const std::string &description, Location location) {
    for (const Expr &failure : Transfer(system.logic(), step, ownership, moment, roots, fields).failures())
      if (!failure.isFalse())
        obligations.push_back({moment.reached && failure, description, location});
  };
  for (const TrackingPoint &point : step.trackingPoints)
    require(point.moment, point.statement->as<AssertTracked>()->roots, addressFields(system.logic()), "valid-memtrack",
            point.statement->location);
  for (const Edge &edge : step.edges)
    require(edge.arrival, ownership.owners[edge.loop], ownership.fields, "that the loop's owners reach every block",
            system.cfg()[system.head(edge.loop)].location);
  return obligations;
}

} // namespace unheap::vc
