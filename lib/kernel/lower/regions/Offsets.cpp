#include "Offsets.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace unheap::lower {
namespace {

/// Larger numbers are known only modulo this, so that no product overflows.
constexpr Integer largestOffset = powerOfTwo(48);

} // namespace

Offsets Offsets::exactly(Integer value) {
  if (value >= largestOffset || value <= -largestOffset)
    return congruent(value, largestOffset);
  Offsets result;
  result.values_.push_back(static_cast<std::int64_t>(value));
  return result;
}

Offsets Offsets::congruent(Integer residue, Integer stride) {
  if (stride == 0)
    return exactly(residue);
  Offsets result;
  result.stride_ = static_cast<std::int64_t>(greatestCommonDivisor(stride, stride > largestOffset ? largestOffset : 0));
  result.values_.push_back(static_cast<std::int64_t>(residueOf(residue, result.stride_)));
  return result;
}

std::int64_t Offsets::stride() const {
  std::int64_t common = stride_;
  for (std::int64_t value : values_)
    common = std::gcd(common, value - first());
  return common;
}

bool Offsets::include(const Offsets &other, std::size_t most) {
  if (other.empty() || other == *this)
    return false;
  Offsets before = *this;
  values_.append(other.values_);
  llvm::sort(values_);
  values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
  stride_ = std::gcd(stride_, other.stride_);
  if (!isFinite() || values_.size() > most)
    *this = congruent(first(), stride());
  return *this != before;
}

Offsets Offsets::plus(const Offsets &other) const {
  Offsets result;
  if (empty() || other.empty())
    return result;
  if (!isFinite() || !other.isFinite())
    return congruent(Integer{first()} + other.first(), std::gcd(stride(), other.stride()));
  for (Integer left : values_)
    for (Integer right : other.values_)
      result.include(exactly(left + right));
  return result;
}

Offsets Offsets::times(const Offsets &other) const {
  if (empty() || other.empty())
    return {};
  if (isFinite() && other.isFinite()) {
    Offsets products;
    for (Integer one : values_)
      for (Integer another : other.values_)
        products.include(exactly(one * another));
    return products;
  }
  Integer left = first(), right = other.first(), leftStride = stride(), rightStride = other.stride();
  return congruent(left * right, greatestCommonDivisor(greatestCommonDivisor(left * rightStride, right * leftStride),
                                                       leftStride * rightStride));
}

Offsets Offsets::dividedBy(Integer divisor) const {
  if (!isFinite())
    return any();
  Offsets quotients;
  for (Integer value : values_)
    quotients.include(exactly(ir::applyOperation(ir::Op::FloorDiv, {}, value, divisor)));
  return quotients;
}

bool Offsets::meets(Integer low, Integer high) const {
  if (!isFinite())
    return low + residueOf(first() - low, stride_) <= high;
  return std::ranges::any_of(values_, [&](Integer value) { return low <= value && value <= high; });
}

bool Offsets::differsBy(const Offsets &other, Integer low, Integer high) const {
  if (empty() || other.empty())
    return false;
  if (other.isFinite())
    return std::ranges::any_of(other.values_, [&](Integer value) { return meets(low + value, high + value); });
  if (isFinite())
    return other.differsBy(*this, -high, -low);
  return congruent(first() - other.first(), std::gcd(stride_, other.stride_)).meets(low, high);
}

} // namespace unheap::lower
