#pragma once

#include <string>
#include <string_view>

namespace unheap {

/// Any bytes as the text or an attribute value of an XML or HTML element. What XML forbids is spelt `\xNN`.
std::string escapeMarkup(std::string_view text);

} // namespace unheap
