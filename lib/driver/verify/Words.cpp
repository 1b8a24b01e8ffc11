#include "Words.h"

#include "unheap/task/Specification.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

namespace unheap::verify {
namespace {

std::string withDecimals(double number, int decimals) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f", number == std::floor(number) ? 0 : decimals, number);
  return text.data();
}

} // namespace

std::string secondsText(double seconds) {
  return withDecimals(seconds, seconds < 0.01 ? 3 : seconds < 10 ? 2 : 1) + " s";
}

std::string bytesText(std::uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  return size < 1e9 ? withDecimals(size / 1e6, 0) + " MB" : withDecimals(size / 1e9, 1) + " GB";
}

std::string listText(const std::vector<std::string> &items, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0)
      text += i + 1 < items.size() ? ", " : " " + std::string(conjunction) + " ";
    text += items[i];
  }
  return text;
}

std::string propertiesText(ir::PropertySet properties) {
  std::vector<std::string> names;
  for (ir::Property property : properties.members())
    names.emplace_back(nameOf(property));
  return listText(names);
}

ir::PropertySet propertiesBesides(ir::PropertySet properties) {
  ir::PropertySet others = task::allProperties;
  for (ir::Property property : properties.members())
    others.erase(property);
  return others;
}

std::string inputsText(const std::vector<Integer> &inputs) {
  constexpr std::size_t mostShown = 24;
  std::vector<std::string> values;
  for (std::size_t i = 0; i < inputs.size() && i < mostShown; ++i)
    values.push_back(toString(inputs[i]));
  if (inputs.size() > mostShown)
    values.push_back("... (" + std::to_string(inputs.size()) + " in all)");
  return inputs.empty() ? "none" : llvm::join(values, ", ");
}

Event eventAt(const ir::Program &program, ir::Location location, std::string message) {
  if (location.line == 0)
    return {.message = std::move(message)};
  return {program.files.at(location.file), location.line, location.column, std::move(message)};
}

std::string eventText(const Event &event) {
  if (event.line == 0)
    return event.message;
  return event.file + ":" + std::to_string(event.line) + ":" + std::to_string(event.column) + ": " + event.message;
}

std::vector<Event> warningsOf(const ir::Program &program) {
  std::vector<Event> warnings;
  warnings.reserve(program.warnings.size());
  for (const ir::Warning &warning : program.warnings)
    warnings.push_back(eventAt(program, warning.location, warning.text));
  return warnings;
}

void addOnce(std::vector<std::string> &texts, const std::string &text) {
  if (std::ranges::find(texts, text) == texts.end())
    texts.push_back(text);
}

} // namespace unheap::verify
