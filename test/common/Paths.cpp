#include "common/Paths.h"

namespace unheap::test {

std::filesystem::path sourceDirectory() { return UNHEAP_SOURCE_DIR; }
std::filesystem::path binaryDirectory() { return UNHEAP_BINARY_DIR; }
std::filesystem::path unheapProgram() { return binaryDirectory() / "bin" / "unheap"; }

std::optional<std::filesystem::path> sharedDirectory() {
  std::filesystem::path shared = sourceDirectory().parent_path() / "shared";
  return std::filesystem::is_directory(shared) ? std::optional(shared) : std::nullopt;
}

} // namespace unheap::test
