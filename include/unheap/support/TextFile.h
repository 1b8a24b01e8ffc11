#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace unheap {

inline constexpr std::size_t largestFileBytes = std::size_t{256} << 20;

/// The bytes of a file, pipe or device. Throws a usage `Error` when they cannot be read or number more than `limit`.
std::string readBytes(const std::string &path, std::size_t limit = largestFileBytes);

/// Undoes what editors do to text: drops a byte order mark, turns UTF-16 and UTF-32 into UTF-8, and ends each line with
/// a line feed alone. Bytes in any other encoding stay as they are. Throws a usage `Error`, which names `fileName`, for
/// broken UTF-16 or UTF-32.
std::string decodeText(std::string_view bytes, const std::string &fileName);

/// `decodeText` of `readBytes`.
std::string readTextFile(const std::string &path, std::size_t limit = largestFileBytes);

/// Valid UTF-8, as JSON and XML need. A byte that is no part of a UTF-8 character is read as Latin-1.
std::string toValidUtf8(std::string_view text);

/// Valid UTF-8 that cannot steer a terminal: control characters but for tabs and line feeds become `\xNN`.
std::string toPrintable(std::string_view text);

} // namespace unheap
