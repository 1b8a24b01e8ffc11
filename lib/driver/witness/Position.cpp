#include "unheap/driver/witness/Position.h"

#include "unheap/support/TextFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

namespace unheap::witness {

std::uint32_t characterColumn(std::string_view text, std::uint32_t line, std::uint32_t byteColumn) {
  llvm::StringRef rest = text;
  for (; line > 1 && !rest.empty(); --line)
    rest = rest.split('\n').second;
  if (byteColumn == 0 || byteColumn > rest.split('\n').first.size())
    return byteColumn;
  auto startsCharacter = [](unsigned char byte) { return (byte & 0xC0U) != 0x80; };
  return 1 + llvm::count_if(toValidUtf8(rest.take_front(byteColumn - 1)), startsCharacter);
}

} // namespace unheap::witness
