#pragma once

#include "Pointers.h"

namespace unheap::lower {

/// Tells the state and the bounds of the block that a pointer points into, given that there is one. What varies is read
/// from the object's header, by statements that go to `out`.
class Headers {
public:
  Headers(Program &program, const PointsTo &pointsTo, const HeapLayout &layout, Block &out, Location location)
      : program_(program), pointsTo_(pointsTo), layout_(layout), out_(out), location_(location) {}

  Expr stateOf(const Pointer &pointer);
  Expr startOf(const Pointer &pointer);
  Expr endOf(const Pointer &pointer);
  /// Whether the `width` bytes at the pointer lie in the block, or start at most `margin` bytes before it.
  Expr contains(const Pointer &pointer, Integer width, Integer margin = 0);

private:
  Expr read(const Pointer &pointer, FieldId field);

  Program &program_;
  const PointsTo &pointsTo_;
  const HeapLayout &layout_;
  Block &out_;
  Location location_;
};

} // namespace unheap::lower
