// The meaning of the floating-point primitives.
#include "unheap/ir/Computation.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/APFloat.h>
#include <llvm/ADT/APSInt.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Error.h>

#include <cmath>
#include <cstdio>
#include <cstring>
#include <limits>

namespace unheap::ir {
namespace {

using llvm::APFloat;

const llvm::fltSemantics &semanticsOf(FloatFormat format) {
  return format == FloatFormat::Single   ? APFloat::IEEEsingle()
         : format == FloatFormat::Double ? APFloat::IEEEdouble()
                                         : APFloat::x87DoubleExtended();
}

llvm::APInt wideInteger(Integer value) {
  return {128, {static_cast<std::uint64_t>(value), static_cast<std::uint64_t>(value >> 64U)}};
}

Integer integerOf(const llvm::APInt &bits) {
  const llvm::APInt wide = bits.zext(128);
  return static_cast<Integer>((static_cast<unsigned __int128>(wide.getRawData()[1]) << 64U) | wide.getRawData()[0]);
}

APFloat floatOf(FloatFormat format, Integer bits) {
  return {semanticsOf(format), wideInteger(bits).trunc(layoutOf(format).bits())};
}

Integer bitsOf(FloatFormat format, APFloat number) {
  bool losesInformation = false;
  number.convert(semanticsOf(format), APFloat::rmNearestTiesToEven, &losesInformation);
  return number.isNaN() ? usualNaN(format) : integerOf(number.bitcastToAPInt());
}

llvm::RoundingMode modeOf(Rounding rounding) {
  constexpr std::array modes{APFloat::rmNearestTiesToEven, APFloat::rmTowardNegative, APFloat::rmTowardPositive,
                             APFloat::rmTowardZero, APFloat::rmNearestTiesToAway};
  return modes.at(static_cast<std::size_t>(rounding));
}

/// The machine's own arithmetic is many times quicker than LLVM's.
template <typename Float, typename Bits> Integer computeNatively(Primitive primitive, Integer first, Integer second) {
  static_assert(std::numeric_limits<Float>::is_iec559);
  const auto left = std::bit_cast<Float>(static_cast<Bits>(first));
  const auto right = std::bit_cast<Float>(static_cast<Bits>(second));
  const Float result = primitive == Primitive::FloatAdd   ? left + right
                       : primitive == Primitive::FloatSub ? left - right
                       : primitive == Primitive::FloatMul ? left * right
                       : primitive == Primitive::FloatDiv ? left / right
                                                          : std::sqrt(left);
  if (std::isnan(result))
    return usualNaN(sizeof(Float) == 4 ? FloatFormat::Single : FloatFormat::Double);
  return std::bit_cast<Bits>(result);
}

Integer truncated(const APFloat &number) {
  llvm::APSInt magnitude(64);
  bool isExact = false;
  if (abs(number).convertToInteger(magnitude, APFloat::rmTowardZero, &isExact) == APFloat::opInvalidOp)
    return 0;
  return number.isNegative() ? -integerOf(magnitude) : integerOf(magnitude);
}

APFloat fromText(FloatFormat format, Integer digits, Integer exponent, bool isBinary) {
  constexpr Integer beyondEveryFormat = 20'000;
  const std::string power = toString(std::clamp(exponent, -beyondEveryFormat, beyondEveryFormat));
  llvm::SmallString<40> text(isBinary ? "0x" : "");
  wideInteger(digits).toStringUnsigned(text, isBinary ? 16 : 10);
  APFloat number(semanticsOf(format));
  llvm::cantFail(number.convertFromString((text + (isBinary ? "p" : "e") + power).str(), APFloat::rmNearestTiesToEven));
  return number;
}

Integer byteOfText(double number, Integer letter, Integer precision, bool isAlternative, Integer index) {
  constexpr Integer greatestPrecision = 1 << 16;
  if (!llvm::StringRef("aAeEfFgG").contains(static_cast<char>(letter)))
    return 0;
  const std::string format = std::string(isAlternative ? "%#.*" : "%.*") + static_cast<char>(letter);
  const auto digits = static_cast<int>(std::clamp(precision, Integer{-1}, greatestPrecision));
  std::string text(std::max(digits, 0) + 400, '\0');
  const int length = std::snprintf(text.data(), text.size(), format.c_str(), digits, number);
  return index >= 0 && index < length ? text[index] : 0;
}

} // namespace

FloatLayout layoutOf(FloatFormat format) {
  return format == FloatFormat::Single   ? FloatLayout{8, 23}
         : format == FloatFormat::Double ? FloatLayout{11, 52}
                                         : FloatLayout{15, 64};
}

Integer infinityOf(FloatFormat format) { return integerOf(APFloat::getInf(semanticsOf(format)).bitcastToAPInt()); }

Integer usualNaN(FloatFormat format) {
  return integerOf(APFloat::getQNaN(semanticsOf(format), /*Negative=*/true).bitcastToAPInt());
}

Integer computeFloat(Primitive primitive, FloatFormat operandFormat, FloatFormat resultFormat,
                     llvm::ArrayRef<Integer> operands) {
  using enum Primitive;
  const Integer second = operands.size() > 1 ? operands[1] : 0;
  if (primitive <= FloatSqrt && operandFormat == FloatFormat::Single)
    return computeNatively<float, std::uint32_t>(primitive, operands[0], second);
  if (primitive <= FloatSqrt && operandFormat == FloatFormat::Double)
    return computeNatively<double, std::uint64_t>(primitive, operands[0], second);

  APFloat number = floatOf(operandFormat, operands[0]);
  const APFloat other = floatOf(operandFormat, second);
  switch (primitive) {
  case FloatAdd:
    return bitsOf(resultFormat, number + other);
  case FloatSub:
    return bitsOf(resultFormat, number - other);
  case FloatMul:
    return bitsOf(resultFormat, number * other);
  case FloatDiv:
    return bitsOf(resultFormat, number / other);
  case FloatRound:
    number.roundToIntegral(modeOf(static_cast<Rounding>(second)));
    return bitsOf(resultFormat, number);
  case FloatConvert:
    return bitsOf(resultFormat, number);
  case FloatFromInteger:
    number = APFloat(semanticsOf(resultFormat));
    number.convertFromAPInt(wideInteger(operands[0]), /*IsSigned=*/true, APFloat::rmNearestTiesToEven);
    return bitsOf(resultFormat, number);
  case FloatToInteger:
    return truncated(number);
  case FloatRemainder:
    number.mod(other);
    return bitsOf(resultFormat, number);
  case FloatFromText:
    return bitsOf(resultFormat, fromText(resultFormat, operands[0], second, operands[2] != 0));
  case FloatText:
    return byteOfText(number.convertToDouble(), second, operands[2], operands[3] != 0, operands[4]);
  default:
    internalError("this primitive has no value of its own in this format");
  }
}

} // namespace unheap::ir
