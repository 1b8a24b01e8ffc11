#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>
#include <string>
#include <vector>

namespace unheap::frontend {

/// A piece of a printf format: text to copy, then perhaps a conversion.
struct Conversion {
  /// For a width or precision that is `*`.
  static constexpr int fromArgument = -2;

  std::string text;
  char letter = 0; ///< 0 for none.
  std::string flags;
  int width = 0;
  int precision = -1;
  std::string length; ///< Such as `hh` or `l`.

  bool has(char flag) const { return flags.find(flag) != std::string::npos; }
  bool isInteger() const { return llvm::StringRef("diuoxX").contains(letter); }
  bool isFloating() const { return llvm::StringRef("aAeEfFgG").contains(letter); }
  unsigned argumentCount() const {
    return (letter ? 1 : 0) + (width == fromArgument ? 1 : 0) + (precision == fromArgument ? 1 : 0);
  }
};

/// Nothing for a format that is malformed, or that has `%n`, wide characters or numbered arguments.
std::optional<std::vector<Conversion>> parseFormat(llvm::StringRef format);

} // namespace unheap::frontend
