#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace unheap::process {

/// The tightest limits of a control group and of those above it.
struct GroupLimits {
  std::optional<std::uint64_t> cores;
  std::optional<std::uint64_t> memoryBytes;
};

/// Reads both versions of the interface. `membership` is the text of /proc/PID/cgroup.
GroupLimits limitsOfGroups(std::string_view membership, const std::filesystem::path &mount = "/sys/fs/cgroup");

} // namespace unheap::process
