#pragma once

#include "unheap/driver/verify/Verdict.h"
#include "unheap/ir/Program.h"

namespace unheap::verify {

/// As in "0.08 s" and "60 s".
std::string secondsText(double seconds);
/// As in "512 MB" and "2 GB".
std::string bytesText(std::uint64_t bytes);
/// As in "a, b and c".
std::string listText(const std::vector<std::string> &items, std::string_view conjunction = "and");
std::string propertiesText(ir::PropertySet properties);
ir::PropertySet propertiesBesides(ir::PropertySet properties);
/// As in "3, -1", and "none".
std::string inputsText(const std::vector<Integer> &inputs);

Event eventAt(const ir::Program &program, ir::Location location, std::string message);

/// Appends the text, unless it is there already.
void addOnce(std::vector<std::string> &texts, const std::string &text);

} // namespace unheap::verify
