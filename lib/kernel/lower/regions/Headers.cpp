#include "Headers.h"

#include "Cells.h"

namespace unheap::lower {

Expr Headers::read(const Pointer &pointer, FieldId field) {
  return readField(program_, {*pointer.form.region, pointer.address, std::nullopt}, field, out_, location_);
}

Expr Headers::stateOf(const Pointer &pointer) { return read(pointer, *program_.regions[*pointer.form.region].state); }

Expr Headers::startOf(const Pointer &pointer) {
  std::int64_t shift = layout_[pointer.value.targets.front().site].shift;
  if (!pointer.value.anySite([&](SiteId site) { return layout_[site].shift != shift; }))
    return constant(shift);
  return read(pointer, *layout_[*pointer.form.region].start);
}

Expr Headers::endOf(const Pointer &pointer) {
  auto constantEnd = [&](SiteId site) {
    std::optional<Integer> size = pointsTo_[site].constantSize();
    return size ? std::optional(*size + layout_[site].shift) : std::nullopt;
  };
  std::optional<Integer> end = constantEnd(pointer.value.targets.front().site);
  if (end && !pointer.value.anySite([&](SiteId site) { return constantEnd(site) != end; }))
    return constant(*end);
  const Layout &layout = layout_[*pointer.form.region];
  return read(pointer, *layout.size) * constant(layout.sizeUnit) + constant(layout.origin());
}

Expr Headers::contains(const Pointer &pointer, Integer width, Integer margin) {
  Expr offset = pointer.offsetInside();
  Expr isPastStart = PointsTo::mayStartEarly(pointer.value, margin)
                         ? lessEqual(startOf(pointer) - constant(margin), offset)
                         : boolean(true);
  Expr isBeforeEnd =
      pointsTo_.mayEndLate(pointer.value, width) ? lessEqual(offset + constant(width), endOf(pointer)) : boolean(true);
  return cancelFactors(isPastStart) && cancelFactors(isBeforeEnd);
}

} // namespace unheap::lower
