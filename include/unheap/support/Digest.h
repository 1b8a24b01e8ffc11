#pragma once

#include <string>
#include <string_view>

namespace unheap {

/// The SHA-256 of the bytes, in lower-case hexadecimal.
std::string digestOf(std::string_view bytes);

} // namespace unheap
