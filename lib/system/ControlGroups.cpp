#include "unheap/system/ControlGroups.h"

#include "KernelText.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::process {
namespace {

void tighten(std::optional<std::uint64_t> &limit, std::optional<std::uint64_t> bound) {
  if (bound)
    limit = std::min(limit.value_or(*bound), *bound);
}

std::optional<std::uint64_t> coresIn(std::optional<std::uint64_t> quota, std::optional<std::uint64_t> period) {
  return quota && period && *period > 0 ? std::optional((*quota + *period - 1) / *period) : std::nullopt;
}

/// A folder has the files of one version only. Neither `max` nor -1, which stand for no limit, reads as a number.
void addLimitsOf(const std::filesystem::path &group, GroupLimits &limits) {
  auto numberIn = [&](const char *file) { return leadingNumber(kernelText(group / file)); };
  tighten(limits.memoryBytes, numberIn("memory.max"));
  tighten(limits.memoryBytes, numberIn("memory.limit_in_bytes"));
  tighten(limits.cores, coresIn(numberIn("cpu.max"), numberAfter(kernelText(group / "cpu.max"), " ")));
  tighten(limits.cores, coresIn(numberIn("cpu.cfs_quota_us"), numberIn("cpu.cfs_period_us")));
}

} // namespace

GroupLimits limitsOfGroups(std::string_view membership, const std::filesystem::path &mount) {
  GroupLimits limits;
  for (llvm::StringRef line : llvm::split(membership, '\n')) {
    // Version 1 has a tree for each controller, and version 2 one tree with no name. In a container, the top of a tree
    // may already be the process's own group.
    auto [controllers, path] = line.split(':').second.split(':');
    for (llvm::StringRef controller : llvm::split(controllers, ',')) {
      std::filesystem::path group = mount / controller.str();
      addLimitsOf(group, limits);
      for (const auto &name : std::filesystem::path(path.str()).relative_path())
        addLimitsOf(group /= name, limits);
    }
  }
  return limits;
}

} // namespace unheap::process
