#include "common/Paths.h"

namespace unheap::test {

std::filesystem::path sourceDirectory() { return UNHEAP_SOURCE_DIR; }
std::filesystem::path binaryDirectory() { return UNHEAP_BINARY_DIR; }
std::filesystem::path unheapProgram() { return binaryDirectory() / "bin" / "unheap"; }

} // namespace unheap::test
