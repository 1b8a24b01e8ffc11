#pragma once

#include "Build.h"

namespace unheap::lower {

/// A scalar of a block's C type.
struct Scalar {
  const Shape::Member *member;
  std::uint64_t element; ///< Its position in the enclosing array, if there is one.
  bool isInArray;
};

/// The scalar that starts at `offset` in the blocks of an allocation, where the source shows one. In a union, it is one
/// of the sort `preferred`, if possible.
std::optional<Scalar> scalarAt(const Program &program, const Allocate &allocation, Integer offset, Sort preferred);

} // namespace unheap::lower
