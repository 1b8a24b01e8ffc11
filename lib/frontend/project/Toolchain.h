#pragma once

#include <optional>
#include <string>
#include <vector>

namespace unheap::frontend {

/// What the name of a build's compiler says.
struct Toolchain {
  bool isClang = false;
  bool compilesCxx = false;
  /// What Clang must be told to act like it, such as a cross compiler's target.
  std::vector<std::string> arguments;
  /// Where a cross compiler keeps its C library's headers, if it is installed.
  std::optional<std::string> headerFolder;
};

/// Nothing for a compiler whose target or flags are not known. `program` is a path, or a name to look for along PATH.
std::optional<Toolchain> toolchainOf(const std::string &program);

/// Whether a program such as ccache only runs the compiler that follows it.
bool isLauncher(const std::string &program);

} // namespace unheap::frontend
