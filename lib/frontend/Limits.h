#pragma once

#include <cstddef>

/// The limits that docs/supported-c.md states. Past one, the program is refused.
namespace unheap::frontend::limits {

inline constexpr std::size_t fileMebibytes = 64;
/// In one file with its headers: of those that reach the parser, and of those that macros take and give.
inline constexpr std::size_t tokens = 10'000'000;
inline constexpr std::size_t statementTokens = 50'000;
/// Of brackets, and of statements and conditional operators. Each `else if` is a level.
inline constexpr unsigned nesting = 1000;
inline constexpr unsigned expressionDepth = 10'000;
/// Clang builds every element before a designated one.
inline constexpr std::size_t designatedIndex = 1'000'000;
/// Of the IR, for one function or initialiser.
inline constexpr std::size_t statements = 1'000'000;

/// For nesting that has no brackets, such as a run of prefix operators, on which Clang's parser recurses.
inline constexpr std::size_t parserStackBytes = std::size_t{24} << 20U;

/// No limit, but a size: a pointer that moves only by fewer elements than this is taken never to wrap around.
inline constexpr unsigned shortStep = 1U << 16U;

} // namespace unheap::frontend::limits
