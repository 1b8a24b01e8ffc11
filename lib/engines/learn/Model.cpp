#include "Model.h"

namespace unheap::learn {

Integer ModelState::variable(ir::VarId id) const {
  auto [entry, isNew] = variables_.try_emplace(id);
  if (isNew)
    entry->second = solver_.valueOf(moment_.values[id]);
  return entry->second;
}

Value ModelState::field(vc::FieldRef field, Integer address, Integer index) const {
  auto [entry, isNew] = fields_.try_emplace({field, address, index});
  if (isNew) {
    auto element = logic_.declaration(field).perElement ? std::optional(ir::constant(index)) : std::nullopt;
    entry->second = solver_.valueOf(step_.heap.read(moment_.updates, field, ir::constant(address), element));
  }
  return entry->second;
}

} // namespace unheap::learn
