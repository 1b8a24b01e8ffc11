#pragma once

#include "unheap/ir/Stmt.h"

#include <string_view>

namespace unheap::ir {

/// The source of the `Havoc` that stands for a pointer cast to a number. Such a number covers every real address only
/// as long as it does not become a pointer again.
inline constexpr std::string_view castAddress = "the address of an object as a number";

inline bool drawsCastAddress(const Stmt &statement) {
  const auto *havoc = statement.as<Havoc>();
  return havoc != nullptr && havoc->source == castAddress;
}

} // namespace unheap::ir
