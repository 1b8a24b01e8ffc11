#include "Domain.h"

#include <algorithm>

namespace unheap::search {

bool Domain::isHole(Integer value) const { return std::ranges::binary_search(holes_, value); }

void Domain::intersect(Integer low, Integer high) {
  bounds_ = meet(bounds_, {low, high});
  while (isHole(bounds_.low))
    ++bounds_.low;
  while (isHole(bounds_.high))
    --bounds_.high;
  std::erase_if(holes_, [&](Integer hole) { return !bounds_.contains(hole); });
}

void Domain::restrict(const Restriction &restriction) {
  auto [symbol, scale, offset] = restriction.value;
  bool hasRoot = offset % scale == 0;
  Integer root = -offset / scale;
  switch (restriction.relation) {
  case Restriction::Relation::Zero:
    return intersect(root, hasRoot ? root : root - 1);
  case Restriction::Relation::NotZero:
    if (hasRoot && !isHole(root))
      holes_.insert(std::ranges::lower_bound(holes_, root), root);
    return intersect(bounds_.low, bounds_.high);
  case Restriction::Relation::NotPositive:
    if (scale > 0)
      return intersect(bounds_.low, ir::applyOperation(ir::Op::FloorDiv, {}, -offset, scale));
    return intersect(-ir::applyOperation(ir::Op::FloorDiv, {}, -offset, -scale), bounds_.high);
  }
}

Integer Domain::sample() const {
  Integer value = std::clamp(Integer{0}, bounds_.low, bounds_.high);
  while (isHole(value))
    ++value;
  return value;
}

ir::Expr Domain::membership(const ir::Expr &symbol) const {
  std::vector<ir::Expr> conditions{ir::lessEqual(ir::constant(bounds_.low), symbol),
                                   ir::lessEqual(symbol, ir::constant(bounds_.high))};
  for (Integer hole : holes_)
    conditions.push_back(ir::notEqual(symbol, ir::constant(hole)));
  return ir::allOf(conditions);
}

} // namespace unheap::search
