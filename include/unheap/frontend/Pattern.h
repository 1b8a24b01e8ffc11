#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <string>

namespace unheap::frontend {

/// C text with holes for the arguments of a call.
class Pattern {
public:
  Pattern() = default;
  explicit Pattern(std::string text) : text_(std::move(text)) {}
  /// The text of a hole.
  static std::string hole(unsigned parameter) { return mark + std::to_string(parameter) + mark; }

  const std::string &text() const { return text_; }
  bool empty() const { return text_.empty(); }
  bool mentions(unsigned parameter) const { return text_.find(hole(parameter)) != std::string::npos; }
  std::string filled(llvm::function_ref<std::string(unsigned)> argument) const;
  std::string filled(const std::string &onlyArgument) const {
    return filled([&](unsigned) { return onlyArgument; });
  }
  bool operator==(const Pattern &) const = default;

private:
  /// No printed expression has this character.
  static constexpr char mark = '\1';
  std::string text_;
};

} // namespace unheap::frontend
