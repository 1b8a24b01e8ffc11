#pragma once

#include <cstdint>
#include <string_view>

namespace unheap::witness {

/// The column in characters of a place whose column counts bytes, as Clang's do. All three numbers start at 1. A place
/// that is not in the text keeps its column.
std::uint32_t characterColumn(std::string_view text, std::uint32_t line, std::uint32_t byteColumn);

} // namespace unheap::witness
