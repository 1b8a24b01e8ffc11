#pragma once

#include "unheap/ir/Expr.h"

namespace unheap::ir {

/// IEEE 754's binary32 and binary64, and the 80 bits of x87.
enum class FloatFormat : std::uint8_t { Single, Double, Extended };

struct FloatLayout {
  unsigned exponentBits;
  unsigned fractionBits; ///< With the leading bit, where the format stores it.

  unsigned bits() const { return 1 + exponentBits + fractionBits; }
  Integer signBit() const { return powerOfTwo(bits() - 1); }
};

FloatLayout layoutOf(FloatFormat format);
Integer infinityOf(FloatFormat format);
/// The NaN that every operation gives. The frontend adds the choice of another.
Integer usualNaN(FloatFormat format);

/// How `FloatRound` rounds.
enum class Rounding : std::uint8_t { ToEven, Down, Up, TowardsZero, AwayFromZero };

/// Operations that arithmetic on integers cannot express. A floating-point number is its bits, and a result is rounded
/// to the nearest, with ties to even.
enum class Primitive : std::uint8_t {
  FloatAdd,
  FloatSub,
  FloatMul,
  FloatDiv,
  FloatSqrt,
  FloatRound, ///< To a whole number, by the `Rounding` in the second operand.
  FloatConvert,
  FloatFromInteger,
  FloatToInteger, ///< Rounds towards zero, and gives 0 unless the magnitude is below 2^64.
  FloatRemainder, ///< C's `fmod`.
  FloatFromText,  ///< From digits, an exponent, and whether that is a power of 2 in place of 10.
  FloatText,      ///< From a number, and printf's letter, precision and `#`: the byte at an index, or 0 past the end.
  // The rest depend on the run.
  Address,       ///< Of a pointer, as an unsigned number.
  ReadableBytes, ///< From a pointer to the end of its live block, or -1.
  WritableBytes,
  Uninterpreted, ///< The same whenever the operands and the source of the `Havoc` are.
};

struct Computation {
  Primitive primitive;
  std::vector<Expr> operands;
  FloatFormat operandFormat = FloatFormat::Double;
  FloatFormat resultFormat = FloatFormat::Double;
  unsigned skippedBits = 0; ///< A result that is wider than a variable is taken in parts.

  bool isFloating() const { return primitive < Primitive::Address; }
};

/// The whole result of a floating-point primitive.
Integer computeFloat(Primitive primitive, FloatFormat operandFormat, FloatFormat resultFormat,
                     llvm::ArrayRef<Integer> operands);

} // namespace unheap::ir
