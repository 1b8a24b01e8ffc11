#include "Shapes.h"

namespace unheap::lower {

std::optional<Scalar> scalarAt(const Program &program, const Allocate &allocation, Integer offset, Sort preferred) {
  if (!allocation.shape || offset < 0)
    return std::nullopt;
  const Shape &shape = program.shapes[*allocation.shape];
  bool isFlexible = std::ranges::any_of(shape.members, [](const Shape::Member &member) { return member.count == 0; });
  bool repeats = !isFlexible && shape.size > 0 && !allocation.size.isConstant(shape.size);
  auto position = static_cast<std::uint64_t>(repeats ? offset % shape.size : offset);
  std::optional<Scalar> found;
  for (const Shape::Member &member : shape.members) {
    bool isArray = member.count != 1 && member.stride != 0;
    std::uint64_t element = isArray && position >= member.offset ? (position - member.offset) / member.stride : 0;
    if (position != member.offset + element * member.stride || (member.count != 0 && element >= member.count))
      continue;
    if (!found || (found->member->type.sort != preferred && member.type.sort == preferred))
      found = {&member, isArray || !repeats ? element : static_cast<std::uint64_t>(offset / shape.size),
               isArray || repeats};
  }
  return found;
}

} // namespace unheap::lower
