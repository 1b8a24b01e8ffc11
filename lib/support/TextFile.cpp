#include "unheap/support/TextFile.h"

#include "unheap/support/Error.h"

#include <llvm/Support/ConvertUTF.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>

namespace unheap {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  std::string_view mark;
  std::size_t unitBytes;
  bool bigEndian;

  char32_t unitAt(std::string_view bytes, std::size_t position) const {
    char32_t unit = 0;
    for (std::size_t i = 0; i < unitBytes; ++i)
      unit = unit << 8U | static_cast<unsigned char>(bytes[position + (bigEndian ? i : unitBytes - 1 - i)]);
    return unit;
  }
};

// UTF-32 comes first, because its little-endian mark begins with UTF-16's.
constexpr std::array<WideEncoding, 4> wideEncodings{
    {{"\xFF\xFE\0\0"sv, 4, false}, {"\0\0\xFE\xFF"sv, 4, true}, {"\xFF\xFE"sv, 2, false}, {"\xFE\xFF"sv, 2, true}}};

/// Without a mark, wide text gives itself away by starting with two ASCII characters.
bool startsWithAscii(std::string_view bytes, const WideEncoding &encoding) {
  const auto isAscii = [&](std::size_t position) {
    const char32_t unit = encoding.unitAt(bytes, position);
    return unit >= '\t' && unit < 0x7F;
  };
  return bytes.size() >= 2 * encoding.unitBytes && isAscii(0) && isAscii(encoding.unitBytes);
}

bool appendUtf8(std::string &text, char32_t character) {
  std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> buffer{};
  char *end = buffer.data();
  if (!llvm::ConvertCodePointToUTF8(character, end))
    return false;
  text.append(buffer.data(), end);
  return true;
}

std::optional<std::string> fromWide(std::string_view bytes, const WideEncoding &encoding) {
  if (bytes.size() % encoding.unitBytes != 0)
    return std::nullopt;
  std::string text;
  for (std::size_t position = 0; position < bytes.size(); position += encoding.unitBytes) {
    char32_t character = encoding.unitAt(bytes, position);
    if (encoding.unitBytes == 2 && (character & 0xFC00U) == 0xD800 && position + 2 < bytes.size()) {
      position += 2;
      const char32_t low = encoding.unitAt(bytes, position);
      if ((low & 0xFC00U) != 0xDC00)
        return std::nullopt;
      character = 0x10000 + ((character & 0x3FFU) << 10U) + (low & 0x3FFU);
    }
    if (!appendUtf8(text, character))
      return std::nullopt;
  }
  return text;
}

std::string withLineFeeds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t end = text.find('\r'); end != std::string_view::npos; end = text.find('\r')) {
    result.append(text.substr(0, end)).push_back('\n');
    text.remove_prefix(end + (text.substr(end).starts_with("\r\n") ? 2 : 1));
  }
  return result.append(text);
}

} // namespace

std::string readBytes(const std::string &path, std::size_t limit) {
  const auto failure = [&](const std::string &cause) { return Error(ErrorKind::Usage, "cannot read: " + cause, path); };
  const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file)
    throw failure(std::strerror(errno));
  std::string bytes;
  std::array<char, 65536> buffer;
  while (std::feof(file.get()) == 0) {
    std::clearerr(file.get());
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0 && errno != EINTR)
      throw failure(std::strerror(errno));
    if (bytes.append(buffer.data(), count).size() > limit)
      throw failure("it is larger than the limit of " + std::to_string(limit) + " bytes");
  }
  return bytes;
}

std::string decodeText(std::string_view bytes, const std::string &fileName) {
  for (const WideEncoding &encoding : wideEncodings) {
    if (bytes.starts_with(encoding.mark))
      bytes.remove_prefix(encoding.mark.size());
    else if (!startsWithAscii(bytes, encoding))
      continue;
    if (const std::optional<std::string> text = fromWide(bytes, encoding))
      return withLineFeeds(*text);
    throw Error(ErrorKind::Usage, "the file is broken UTF-" + std::to_string(8 * encoding.unitBytes), fileName);
  }
  while (bytes.starts_with("\xEF\xBB\xBF"))
    bytes.remove_prefix(3);
  return withLineFeeds(bytes);
}

std::string readTextFile(const std::string &path, std::size_t limit) {
  return decodeText(readBytes(path, limit), path);
}

std::string toValidUtf8(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const auto *start = reinterpret_cast<const llvm::UTF8 *>(text.data());
    const unsigned length = llvm::getUTF8SequenceSize(start, start + text.size());
    if (length == 0)
      appendUtf8(result, *start);
    else
      result.append(text.substr(0, length));
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

std::string toPrintable(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  const std::string valid = toValidUtf8(text);
  std::string result;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    auto byte = static_cast<unsigned char>(valid[i]);
    const bool isHighControl = byte == 0xC2 && static_cast<unsigned char>(valid[i + 1]) < 0xA0;
    if (isHighControl)
      byte = valid[++i];
    if (isHighControl || byte == 0x7F || (byte < ' ' && byte != '\n' && byte != '\t'))
      result += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
    else
      result += valid[i];
  }
  return result;
}

} // namespace unheap
