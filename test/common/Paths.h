#pragma once

#include <filesystem>
#include <optional>

namespace unheap::test {

std::filesystem::path sourceDirectory();
std::filesystem::path binaryDirectory();
std::filesystem::path unheapProgram();

/// The folder of public tasks beside the checkout. A test that needs it skips when it is absent.
std::optional<std::filesystem::path> sharedDirectory();

} // namespace unheap::test
