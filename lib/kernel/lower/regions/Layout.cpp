#include "Layout.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::lower {

Offsets PointerForm::all() const {
  Offsets both = inside;
  both.include(outside);
  return Offsets::congruent(both.first(), both.stride());
}

Expr PointerForm::encode(const Expr &offset) const {
  return quotient(offset - constant(all().first()), all().stride());
}

Expr PointerForm::decode(const Expr &address, const std::optional<Expr> &stored) const {
  if (stored)
    return *stored * constant(all().stride()) + constant(all().first());
  if (inside.empty() || outside.empty())
    return constant(!inside.empty() ? inside.first() : !outside.empty() ? outside.first() : 0);
  return ite(less(constant(0), address), constant(inside.first()), constant(outside.first()));
}

std::vector<Position> Layout::positionsOf(const Offsets &offsets) const {
  std::vector<Position> positions;
  for (std::int64_t offset : offsets.values()) {
    bool inHeader =
        period == 0 ||
        (offsets.isFinite() && ((elementsStart && offset < *elementsStart) || (elementsEnd && offset >= *elementsEnd)));
    positions.push_back(inHeader ? Position{false, offset} : after({true, 0}, offset - origin()));
  }
  return positions;
}

const Cell &Layout::cellAt(Position position, SiteId site) const {
  return *std::ranges::find_if(cells.at(position),
                               [&](const Cell &cell) { return llvm::is_contained(cell.sites, site); });
}

Position Layout::after(Position position, std::int64_t distance) const {
  std::int64_t offset = position.offset + distance;
  return {position.inElement, position.inElement ? static_cast<std::int64_t>(residueOf(offset, period)) : offset};
}

PointerForm HeapLayout::formOf(const Pointees &value) const {
  PointerForm form{std::nullopt, {}, value.others};
  for (const Target &target : value.targets) {
    form.region = placements_[target.site].region;
    form.inside.include(target.offsets.plus(placements_[target.site].shift));
  }
  return form;
}

std::map<Position, SiteList> HeapLayout::positionsOf(const Pointees &pointer, Integer width) const {
  std::map<Position, SiteList> positions;
  for (const Target &target : pointer.targets) {
    const SitePlacement &placement = placements_[target.site];
    Offsets offsets = pointsTo_.validOffsets(target, width).plus(placement.shift);
    for (Position position : layouts_[placement.region].positionsOf(offsets))
      positions[position].push_back(target.site);
  }
  // An index may stray to an offset of the header that the access tests for anyway.
  for (auto &[position, sites] : positions)
    for (const Target &target : pointer.targets)
      if (!position.inElement && !target.offsets.isFinite())
        sites.push_back(target.site);
  return positions;
}

} // namespace unheap::lower
