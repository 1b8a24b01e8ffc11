#pragma once

#include <filesystem>

namespace unheap::test {

std::filesystem::path sourceDirectory();
std::filesystem::path binaryDirectory();
std::filesystem::path unheapProgram();

} // namespace unheap::test
