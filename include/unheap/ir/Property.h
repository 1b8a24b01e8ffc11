#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

namespace unheap::ir {

enum class Property { UnreachCall, ValidDeref, ValidFree, ValidMemtrack, ValidMemcleanup, NoOverflow };

/// SV-COMP's name, such as `valid-deref`.
std::string_view nameOf(Property property);
std::optional<Property> propertyNamed(std::string_view name);

class PropertySet {
public:
  constexpr PropertySet() = default;
  constexpr PropertySet(std::initializer_list<Property> properties) {
    for (Property property : properties)
      insert(property);
  }

  constexpr void insert(Property property) { bits_ |= bitOf(property); }
  constexpr void insert(PropertySet other) { bits_ |= other.bits_; }
  constexpr void erase(Property property) { bits_ &= ~bitOf(property); }
  constexpr bool contains(Property property) const { return (bits_ & bitOf(property)) != 0; }
  constexpr bool empty() const { return bits_ == 0; }
  std::vector<Property> members() const;
  bool operator==(const PropertySet &) const = default;

private:
  static constexpr unsigned bitOf(Property property) { return 1U << static_cast<unsigned>(property); }
  unsigned bits_ = 0;
};

/// What a C file is checked for when no property is named.
inline constexpr PropertySet defaultProperties{Property::UnreachCall, Property::ValidDeref, Property::ValidFree};

} // namespace unheap::ir
