#pragma once

#include "unheap/support/Integer.h"

#include <cstdint>

namespace unheap::ir {

enum class VarId : std::uint32_t {};
enum class FunctionId : std::uint32_t {};
enum class PredicateId : std::uint32_t {};
enum class LabelId : std::uint32_t {};
enum class ShapeId : std::uint32_t {};
enum class RegionId : std::uint32_t {};
enum class FieldId : std::uint32_t {};
enum class CallId : std::uint32_t {};

enum class DataModel { ILP32, LP64 };

enum class Sort : std::uint8_t {
  Bool,
  Int,
  Pointer, ///< A block and a byte offset. Block 0 is null; no block below 1 holds an object.
  Stream,  ///< A read-only array of integers, indexed by any integer: the inputs of a determinised program.
};

/// The values that a variable can hold. C's `_Bool` is a 1-bit integer, and a floating-point value is its bits.
struct Type {
  Sort sort = Sort::Int;
  std::uint8_t bits = 0; ///< 0 for an unbounded integer.
  bool isSigned = true;

  static constexpr Type boolean() { return {Sort::Bool}; }
  static constexpr Type unbounded() { return {Sort::Int}; }
  static constexpr Type pointer() { return {Sort::Pointer}; }
  static constexpr Type stream() { return {Sort::Stream}; }
  static constexpr Type machine(unsigned width, bool hasSign) {
    return {Sort::Int, static_cast<std::uint8_t>(width), hasSign};
  }

  constexpr bool isPointer() const { return sort == Sort::Pointer; }
  constexpr bool isMachine() const { return sort == Sort::Int && bits != 0; }

  /// The range of a machine type.
  constexpr Integer min() const { return isSigned ? -powerOfTwo(bits - 1U) : 0; }
  constexpr Integer max() const { return powerOfTwo(isSigned ? bits - 1U : bits) - 1; }

  /// The value in a machine type's range that is congruent to `value`.
  constexpr Integer wrap(Integer value) const {
    Integer low = value & (powerOfTwo(bits) - 1);
    return low > max() ? low - powerOfTwo(bits) : low;
  }

  bool operator==(const Type &) const = default;
};

} // namespace unheap::ir
