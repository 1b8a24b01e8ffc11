#include "KernelText.h"

#include "unheap/system/Descriptor.h"

#include <array>
#include <fcntl.h>
#include <unistd.h>

namespace unheap::process {

std::string kernelText(const std::string &path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::array<char, 4096> buffer;
  const ssize_t count = file ? read(file.number(), buffer.data(), buffer.size()) : 0;
  return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

std::optional<std::uint64_t> leadingNumber(llvm::StringRef text) {
  std::uint64_t number = 0;
  text = text.ltrim();
  return text.consumeInteger(10, number) ? std::nullopt : std::optional(number);
}

std::optional<std::uint64_t> numberAfter(llvm::StringRef text, llvm::StringRef label) {
  return leadingNumber(text.split(label).second);
}

} // namespace unheap::process
