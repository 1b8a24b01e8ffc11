#include "unheap/ir/Property.h"

#include <array>

namespace unheap::ir {
namespace {

constexpr std::array<std::string_view, 6> propertyNames{"unreach-call",   "valid-deref",      "valid-free",
                                                        "valid-memtrack", "valid-memcleanup", "no-overflow"};

} // namespace

std::string_view nameOf(Property property) { return propertyNames[static_cast<std::size_t>(property)]; }

std::optional<Property> propertyNamed(std::string_view name) {
  for (std::size_t index = 0; index < propertyNames.size(); ++index)
    if (propertyNames[index] == name)
      return static_cast<Property>(index);
  return std::nullopt;
}

std::vector<Property> PropertySet::members() const {
  std::vector<Property> result;
  for (std::size_t index = 0; index < propertyNames.size(); ++index)
    if (contains(static_cast<Property>(index)))
      result.push_back(static_cast<Property>(index));
  return result;
}

} // namespace unheap::ir
