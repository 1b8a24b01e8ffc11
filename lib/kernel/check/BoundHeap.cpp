#include "BoundHeap.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::check {

using namespace ir;

Integer BoundHeap::create(RegionId region, const std::vector<FieldValue> &values) {
  changes_.push_back({region, regions_[region].size(), std::nullopt});
  Object &object = regions_[region].emplace_back(program_.regions[region].fields.size());
  for (const auto &[field, value] : values)
    object[field].push_back({boolean(true), std::nullopt, value});
  return regions_[region].size();
}

void BoundHeap::undoUntil(std::size_t changes) {
  for (; changes_.size() > changes; changes_.pop_back()) {
    const auto &[region, object, field] = changes_.back();
    if (field)
      regions_[region][object][*field].pop_back();
    else
      regions_[region].pop_back();
  }
}

std::pair<std::size_t, std::size_t> BoundHeap::candidates(RegionId region, const Expr &address) const {
  std::size_t count = regions_[region].size();
  if (!address.isConstant())
    return {0, count};
  if (address.value() < 1 || address.value() > static_cast<Integer>(count))
    return {0, 0};
  return {address.value() - 1, address.value()};
}

Expr BoundHeap::contents(RegionId region, std::size_t object, FieldId id, const std::optional<Expr> &index) {
  const std::vector<Entry> &history = regions_[region][object][id];
  std::vector<std::pair<Expr, Expr>> possible;
  std::optional<Expr> value;
  for (auto entry = history.rbegin(); entry != history.rend() && !value; ++entry) {
    if (entry->index && entry->index->isConstant() && index->isConstant() && entry->index->value() != index->value())
      continue;
    Expr applies = entry->index ? entry->happened && equal(*entry->index, *index) : entry->happened;
    if (applies.isTrue())
      value = entry->value;
    else
      possible.emplace_back(applies, entry->value);
  }
  if (!value) {
    // What was never written is arbitrary, but the same each time. Such a pointer points to no object.
    const Field &field = program_.regions[region].fields[id];
    value = application(
        0, {constant(indexOf(region)), constant(indexOf(id)), constant(object), index.value_or(constant(0))});
    path_.add(field.pointsTo ? lessEqual(*value, constant(0)) : inRange(field.type, *value));
    value = field.type.sort == Sort::Bool ? toCondition(*value) : *value;
  }
  for (const auto &[applies, written] : llvm::reverse(possible))
    value = path_.shortened(ite(applies, written, *value));
  return *value;
}

Expr BoundHeap::read(const Place &place, FieldId field) {
  auto [first, end] = candidates(place.region, place.address);
  if (place.address.isConstant() && first != end)
    return contents(place.region, first, field, place.index);
  Expr value = path_.fresh(program_.regions[place.region].fields[field].type);
  for (std::size_t object = first; object < end; ++object)
    value = path_.shortened(
        ite(equal(place.address, constant(object + 1)), contents(place.region, object, field, place.index), value));
  return value;
}

void BoundHeap::write(const Place &place, const FieldValue &value) {
  auto [first, end] = candidates(place.region, place.address);
  for (std::size_t object = first; object < end; ++object) {
    changes_.push_back({place.region, object, value.field});
    regions_[place.region][object][value.field].push_back(
        {equal(place.address, constant(object + 1)), place.index, value.value});
  }
}

Expr BoundHeap::hasState(RegionId region, std::size_t object, ObjectState state) {
  return equal(contents(region, object, *program_.regions[region].state, std::nullopt),
               constant(static_cast<int>(state)));
}

std::vector<BoundHeap::Link> BoundHeap::linksOf(RegionId region, std::size_t object) {
  std::vector<Link> links;
  for (FieldId id : program_.regions[region].fields.ids()) {
    const Field &field = program_.regions[region].fields[id];
    if (field.pointsTo && !field.perElement)
      links.push_back({*field.pointsTo, contents(region, object, id, std::nullopt)});
    else if (field.pointsTo)
      for (const Entry &entry : regions_[region][object][id])
        if (entry.index)
          links.push_back({*field.pointsTo, contents(region, object, id, entry.index)});
  }
  return links;
}

/// Follows only constant addresses, through objects that are certainly live.
bool BoundHeap::plainlyReachesAll(const std::vector<Root> &roots) {
  std::vector<Link> pending;
  pending.reserve(roots.size());
  for (const Root &root : roots)
    pending.push_back({root.region, root.address});
  Table<RegionId, std::vector<bool>> isSettled(regions_.size());
  std::size_t unsettled = 0;
  for (RegionId region : regions_.ids()) {
    for (std::size_t object = 0; object < regions_[region].size(); ++object) {
      isSettled[region].push_back(hasState(region, object, ObjectState::Dead).isTrue());
      unsettled += isSettled[region].back() ? 0 : 1;
      if (hasState(region, object, ObjectState::Heap).isFalse())
        pending.push_back({region, constant(object + 1)});
    }
  }
  while (!pending.empty()) {
    Link link = std::move(pending.back());
    pending.pop_back();
    auto [object, end] = candidates(link.region, link.address);
    if (!link.address.isConstant() || object == end || isSettled[link.region][object])
      continue;
    isSettled[link.region][object] = true;
    --unsettled;
    if (hasState(link.region, object, ObjectState::Dead).isFalse())
      for (Link &next : linksOf(link.region, object))
        pending.push_back(std::move(next));
  }
  return unsettled == 0;
}

// An object is lost exactly if some set of objects holds the roots, is closed under links, and leaves it out.
Expr BoundHeap::losesObject(const std::vector<Root> &roots) {
  if (plainlyReachesAll(roots))
    return boolean(false);
  Table<RegionId, std::vector<Expr>> isInSet(regions_.size());
  for (RegionId region : regions_.ids())
    for (std::size_t object = 0; object < regions_[region].size(); ++object)
      isInSet[region].push_back(path_.fresh(Type::boolean()));
  std::vector<Expr> isClosed, isLeftOut;
  auto follow = [&](const Expr &applies, RegionId region, const Expr &address) {
    auto [first, end] = candidates(region, address);
    for (std::size_t object = first; object < end; ++object)
      isClosed.push_back(implies(applies && equal(address, constant(object + 1)), isInSet[region][object]));
  };
  for (const Root &root : roots)
    follow(boolean(true), root.region, root.address);
  for (RegionId region : regions_.ids()) {
    for (std::size_t object = 0; object < regions_[region].size(); ++object) {
      Expr isOnHeap = hasState(region, object, ObjectState::Heap);
      Expr holds = !hasState(region, object, ObjectState::Dead) && (isInSet[region][object] || !isOnHeap);
      for (const Link &link : linksOf(region, object))
        follow(holds, link.region, link.address);
      isLeftOut.push_back(isOnHeap && !isInSet[region][object]);
    }
  }
  return allOf(isClosed) && anyOf(isLeftOut);
}

} // namespace unheap::check
