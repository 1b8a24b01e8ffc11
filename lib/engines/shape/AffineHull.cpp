#include "AffineHull.h"

#include "unheap/engines/Modulo.h"

#include <algorithm>
#include <optional>

namespace unheap::shape {
namespace {

using Residue = engine::Modulo<1500000000000000041>; // Not next to a power of 2, as the limits of C's types are.
constexpr Integer largestFactor = 16;

void subtractMultiple(std::vector<std::int64_t> &from, Integer factor, const std::vector<std::int64_t> &row) {
  for (std::size_t column = 0; column < row.size() && factor != 0; ++column)
    if (row[column] != 0)
      from[column] = Residue::residueOf(from[column] - (factor * row[column]));
}

std::optional<Integer> smallValueOf(Integer product) {
  Integer value = Residue::nearestToZero(Residue::residueOf(product));
  return -largestFactor <= value && value <= largestFactor ? std::optional(value) : std::nullopt;
}

} // namespace

bool AffineHull::include(const Point &point) {
  Row direction(point.size());
  for (std::size_t column = 0; column < point.size(); ++column)
    direction[column] = point[column] == origin_[column] ? 0 : Residue::residueOf(point[column] - origin_[column]);
  for (const auto &[pivot, row] : directions_)
    subtractMultiple(direction, direction[pivot], row);
  std::size_t pivot =
      std::ranges::find_if(direction, [](std::int64_t entry) { return entry != 0; }) - direction.begin();
  if (pivot == direction.size())
    return false;
  Integer inverse = Residue::inverseOf(direction[pivot]);
  for (std::int64_t &entry : direction)
    entry = Residue::residueOf(inverse * entry);
  for (auto &[other, row] : directions_)
    subtractMultiple(row, row[pivot], direction);
  directions_.emplace_back(pivot, std::move(direction));
  return true;
}

std::vector<AffineHull::Equation> AffineHull::equations() const {
  std::vector<Equation> found;
  for (std::size_t column = 0; column < origin_.size(); ++column) {
    if (std::ranges::any_of(directions_, [&](const auto &direction) { return direction.first == column; }))
      continue;
    for (Integer factor = 1; factor <= largestFactor; ++factor) {
      Equation equation{column, factor, factor * origin_[column], std::vector<Integer>(column)};
      auto isSmall = [&](const auto &direction) {
        const auto &[pivot, row] = direction;
        std::optional<Integer> value = row[column] == 0 ? 0 : smallValueOf(factor * row[column]);
        if (value && *value != 0)
          equation.constant -= (equation.factors[pivot] = *value) * origin_[pivot];
        return value.has_value();
      };
      if (std::ranges::all_of(directions_, isSmall)) {
        found.push_back(std::move(equation));
        break;
      }
    }
  }
  return found;
}

} // namespace unheap::shape
