#include "unheap/system/Resources.h"

#include "KernelText.h"
#include "unheap/system/ControlGroups.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <optional>
#include <sched.h>
#include <unistd.h>

namespace unheap::process {
namespace {

constexpr std::uint64_t kibibyte = 1024;

GroupLimits ownGroupLimits() { return limitsOfGroups(kernelText("/proc/self/cgroup")); }

} // namespace

ProcessTable::ProcessTable() {
  // Positions in /proc/PID/stat, counted from the field after the command's name.
  constexpr std::size_t parentField = 1;
  constexpr std::size_t residentField = 21;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; !error && entry != end; entry.increment(error)) {
    const auto pid = leadingNumber(entry->path().filename().native());
    if (!pid)
      continue;
    const std::string status = kernelText(entry->path() / "stat");
    llvm::SmallVector<llvm::StringRef, residentField + 2> fields;
    llvm::StringRef(status).rsplit(") ").second.split(fields, ' ', residentField + 1);
    if (fields.size() <= residentField)
      continue;
    children_.emplace(leadingNumber(fields[parentField]).value_or(0), *pid);
    residentBytes_.emplace(*pid, leadingNumber(fields[residentField]).value_or(0) * getpagesize());
  }
}

std::vector<pid_t> ProcessTable::treeOf(pid_t root) const {
  std::vector<pid_t> tree;
  if (residentBytes_.contains(root))
    tree.push_back(root);
  for (std::size_t i = 0; i < tree.size(); ++i)
    for (auto [child, end] = children_.equal_range(tree[i]); child != end; ++child)
      if (child->second != root)
        tree.push_back(child->second);
  return tree;
}

std::uint64_t ProcessTable::memoryOf(pid_t root) const {
  std::uint64_t bytes = 0;
  for (pid_t pid : treeOf(root)) {
    const std::string folder = "/proc/" + std::to_string(pid);
    if (const auto share = numberAfter(kernelText(folder + "/smaps_rollup"), "\nPss:"))
      bytes += *share * kibibyte;
    else
      bytes += numberAfter(kernelText(folder + "/status"), "\nVmRSS:").value_or(0) * kibibyte;
  }
  return bytes;
}

bool ProcessTable::exceeds(pid_t root, std::uint64_t limit) const {
  std::uint64_t atMost = 0;
  for (pid_t pid : treeOf(root))
    atMost += residentBytes_.at(pid);
  return atMost > limit && memoryOf(root) > limit;
}

unsigned availableCores() {
  cpu_set_t allowed;
  const std::uint64_t cores =
      sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
  return std::max<std::uint64_t>(std::min(cores, ownGroupLimits().cores.value_or(cores)), 1);
}

std::uint64_t availableMemory() {
  const auto unused = numberAfter(kernelText("/proc/meminfo"), "MemAvailable:");
  const std::uint64_t bytes = unused ? *unused * kibibyte : sysconf(_SC_PHYS_PAGES) * getpagesize();
  return std::min(bytes, ownGroupLimits().memoryBytes.value_or(bytes));
}

bool MemoryWatch::isOverLimit(pid_t root, std::uint64_t limit) {
  if (std::chrono::steady_clock::now() < nextLook_)
    return false;
  const std::clock_t before = std::clock();
  const bool isOver = ProcessTable().exceeds(root, limit);
  const std::chrono::milliseconds cost((std::clock() - before) * 1000 / CLOCKS_PER_SEC);
  nextLook_ = std::chrono::steady_clock::now() + std::clamp(30 * cost, period, 5 * period);
  return isOver;
}

} // namespace unheap::process
