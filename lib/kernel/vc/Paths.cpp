#include "Paths.h"

#include <algorithm>

namespace unheap::vc {
namespace {

using namespace ir;

constexpr unsigned longestPath = 3;
/// Keeps the paths few where objects have many links.
constexpr std::size_t enoughCandidates = 20;

void addCandidate(std::vector<Candidate> &candidates, Candidate added) {
  auto isImplied = [&](const Candidate &known) {
    return isSame(known.object, added.object).isTrue() &&
           (known.condition.isTrue() || known.condition == added.condition);
  };
  const Expr &address = added.object.address;
  if (!added.condition.isFalse() && !(address.isConstant() && address.value() < 1) &&
      std::ranges::none_of(candidates, isImplied))
    candidates.push_back(std::move(added));
}

} // namespace

Expr isSame(const Object &first, const Object &second) {
  return first.region == second.region ? equal(first.address, second.address) : boolean(false);
}

Expr isAmong(const Object &object, const std::vector<Candidate> &candidates) {
  std::vector<Expr> cases;
  cases.reserve(candidates.size());
  for (const Candidate &candidate : candidates)
    cases.push_back(candidate.condition && isSame(object, candidate.object));
  return anyOf(cases);
}

Expr Paths::hadState(const Object &object, ObjectState state) const {
  Expr isAllocated = step_.source ? logic_.isAllocated(object.region, object.address) : boolean(false);
  Expr matches = equal(logic_.field(stateOf(object.region), object.address), constant(static_cast<int>(state)));
  return state == ObjectState::Dead ? !isAllocated || matches : isAllocated && matches;
}

Expr Paths::hasState(const Object &object, ObjectState state) const {
  Expr counter = step_.at(logic_, moment_, logic_.counter(object.region));
  Expr isAllocated = less(constant(0), object.address) && lessEqual(object.address, counter);
  Expr matches = equal(step_.heap.read(moment_.updates, stateOf(object.region), object.address),
                       constant(static_cast<int>(state)));
  return state == ObjectState::Dead ? !isAllocated || matches : isAllocated && matches;
}

Expr Paths::livedBefore(const Object &object) const { return !hadState(object, ObjectState::Dead); }
Expr Paths::livesAfter(const Object &object) const { return !hasState(object, ObjectState::Dead); }
Expr Paths::wasOnHeap(const Object &object) const { return hadState(object, ObjectState::Heap); }
Expr Paths::isOnHeap(const Object &object) const { return hasState(object, ObjectState::Heap); }

std::optional<Expr> Paths::indexFor(FieldRef field, const std::optional<Expr> &index) const {
  if (!logic_.declaration(field).perElement)
    return std::nullopt;
  return index.value_or(logic_.index(field.region).variable);
}

Object Paths::heldBefore(const Object &holder, FieldRef field, const std::optional<Expr> &index) const {
  return {*logic_.declaration(field).pointsTo, logic_.field(field, holder.address, indexFor(field, index))};
}

Object Paths::heldAfter(const Object &holder, FieldRef field, const std::optional<Expr> &index) const {
  return {*logic_.declaration(field).pointsTo,
          step_.heap.read(moment_.updates, field, holder.address, indexFor(field, index))};
}

std::vector<Candidate> Paths::reachedFrom(std::vector<Candidate> starts) const {
  std::vector<Candidate> reached;
  for (Candidate &start : starts)
    addCandidate(reached, std::move(start));
  std::size_t next = 0;
  for (unsigned length = 0; length < longestPath && (length == 0 || reached.size() < enoughCandidates); ++length) {
    for (std::size_t end = reached.size(); next < end; ++next) {
      const auto [holder, condition] = reached[next];
      Expr isFollowed = condition && livesAfter(holder);
      for (FieldRef field : fields_) {
        if (field.region != holder.region)
          continue;
        addCandidate(reached, {heldAfter(holder, field), isFollowed});
        for (const Place &place : step_.places)
          if (place.region == field.region && place.index && logic_.declaration(field).perElement)
            addCandidate(reached, {heldAfter(holder, field, place.index), isFollowed});
      }
    }
  }
  return reached;
}

} // namespace unheap::vc
