#include "unheap/kernel/vc/Step.h"

namespace unheap::vc {

using namespace ir;

Expr Step::at(const Logic &logic, const Moment &moment, const Expr &formula) const {
  return transform(formula, [&](const Expr &node) {
    if (node.isVariable())
      return moment.values[node.variable()];
    if (!logic.isField(node))
      return node;
    return fieldAfter(logic, moment.updates, logic.fieldOf(node), node.operand(0),
                      node.operands().size() == 2 ? std::optional(node.operand(1)) : std::nullopt);
  });
}

// One list of updates serves all paths: an update that is not on the path taken has a false guard.
Expr Step::fieldAfter(const Logic &logic, std::size_t count, FieldRef field, const Expr &address,
                      const std::optional<Expr> &index) const {
  Expr value = logic.field(field, address, index);
  for (const Update &update : std::span(updates).first(count)) {
    if (update.field != field)
      continue;
    Expr hits = update.guard && equal(address, update.address);
    if (update.index)
      hits = hits && equal(*index, *update.index);
    value = ite(hits, update.value ? *update.value : application(update.unknownElements, {*index}), value);
  }
  return value;
}

} // namespace unheap::vc
