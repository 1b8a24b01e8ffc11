#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <sys/types.h>
#include <vector>

namespace unheap::process {

/// The machine's processes at one moment.
class ProcessTable {
public:
  ProcessTable();

  /// The process itself, and then its descendants. Empty when it does not exist.
  std::vector<pid_t> treeOf(pid_t root) const;

  /// The bytes that a tree holds in memory. A page that several processes share is divided among them.
  std::uint64_t memoryOf(pid_t root) const;
  /// Whether `memoryOf(root) > limit`, which is far cheaper to rule out than to compute.
  bool exceeds(pid_t root, std::uint64_t limit) const;

private:
  std::multimap<pid_t, pid_t> children_;
  std::map<pid_t, std::uint64_t> residentBytes_;
};

/// Watches a tree's memory as often as a few per cent of one core allow.
class MemoryWatch {
public:
  /// How often it is worth asking.
  static constexpr std::chrono::milliseconds period{40};

  /// False, without a look, when the last look is too recent.
  bool isOverLimit(pid_t root, std::uint64_t limit);

private:
  std::chrono::steady_clock::time_point nextLook_ = std::chrono::steady_clock::now() + period;
};

/// The cores that this process may use, within its affinity mask and its control group's quota.
unsigned availableCores();

/// The bytes that this process could take without swapping, within its control group's limit.
std::uint64_t availableMemory();

} // namespace unheap::process
