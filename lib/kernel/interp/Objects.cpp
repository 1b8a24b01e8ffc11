#include "Objects.h"

namespace unheap::interp {

ObjectRef Objects::create(ir::RegionId region) {
  Store &store = regions_[region];
  store.cells.resize(++store.count * program_.regions[region].fields.size());
  return {region, store.count};
}

const std::optional<Value> &Objects::read(ObjectRef object, ir::FieldId field, std::optional<Integer> index) const {
  const Store &store = regions_[object.region];
  std::size_t cell = cellOf(object, field);
  if (index)
    if (auto elements = store.elements.find(cell); elements != store.elements.end())
      if (auto element = elements->second.find(*index); element != elements->second.end())
        return element->second;
  return store.cells[cell];
}

void Objects::write(ObjectRef object, ir::FieldId field, std::optional<Integer> index, const Value &value) {
  Store &store = regions_[object.region];
  std::size_t cell = cellOf(object, field);
  (index ? store.elements[cell][*index] : store.cells[cell]) = value;
}

ir::ObjectState Objects::stateOf(ObjectRef object) const {
  std::optional<ir::FieldId> field = program_.regions[object.region].state;
  if (!field)
    return ir::ObjectState::Variable;
  return static_cast<ir::ObjectState>(read(object, *field, std::nullopt).value_or(Value{}).number);
}

void Objects::appendReferents(ObjectRef object, std::vector<ObjectRef> &referents) const {
  const Store &store = regions_[object.region];
  const auto &fields = program_.regions[object.region].fields;
  for (ir::FieldId field : fields.ids()) {
    if (!fields[field].pointsTo)
      continue;
    auto append = [&](const std::optional<Value> &address) {
      if (address)
        referents.push_back({*fields[field].pointsTo, address->number});
    };
    std::size_t cell = cellOf(object, field);
    append(store.cells[cell]);
    if (auto elements = store.elements.find(cell); elements != store.elements.end())
      for (const auto &[index, address] : elements->second)
        append(address);
  }
}

std::optional<ObjectRef> Objects::findLost(std::vector<ObjectRef> roots) const {
  Table<ir::RegionId, std::vector<bool>> reached(regions_.size());
  std::vector<ObjectRef> onHeap;
  for (ir::RegionId region : regions_.ids()) {
    reached[region].resize(count(region) + 1);
    for (ObjectRef object{region, 1}; exists(object); ++object.address)
      (stateOf(object) == ir::ObjectState::Heap ? onHeap : roots).push_back(object);
  }
  auto isReached = [&](ObjectRef object) { return reached[object.region][static_cast<std::size_t>(object.address)]; };
  while (!roots.empty()) {
    ObjectRef object = roots.back();
    roots.pop_back();
    if (!exists(object) || isReached(object) || stateOf(object) == ir::ObjectState::Dead)
      continue;
    isReached(object) = true;
    appendReferents(object, roots);
  }
  for (ObjectRef object : onHeap)
    if (!isReached(object))
      return object;
  return std::nullopt;
}

} // namespace unheap::interp
