#include "unheap/process/Resources.h"

#include "unheap/support/Descriptor.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <fcntl.h>
#include <filesystem>
#include <optional>
#include <sched.h>
#include <unistd.h>

namespace unheap::process {
namespace {

constexpr std::uint64_t kibibyte = 1024;

/// The start of a file under /proc or /sys. It is empty when the file is missing, as when a process has just ended.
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

/// The folders of this process's control group and of those above it, each of which may set limits.
std::vector<std::filesystem::path> controlGroups() {
  const std::string membership = "\n" + kernelText("/proc/self/cgroup");
  std::vector<std::filesystem::path> folders{"/sys/fs/cgroup"};
  for (const auto &name :
       std::filesystem::path(llvm::StringRef(membership).split("\n0::/").second.split('\n').first.str()))
    folders.push_back(folders.back() / name);
  return folders;
}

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
  std::uint64_t cores =
      sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
  for (const std::filesystem::path &group : controlGroups()) {
    const std::string text = kernelText(group / "cpu.max");
    const auto quota = leadingNumber(text);
    const auto period = numberAfter(text, " ");
    if (quota && period && *period > 0)
      cores = std::min(cores, (*quota + *period - 1) / *period);
  }
  return std::max<std::uint64_t>(cores, 1);
}

std::uint64_t availableMemory() {
  const auto unused = numberAfter(kernelText("/proc/meminfo"), "MemAvailable:");
  std::uint64_t bytes = unused ? *unused * kibibyte : sysconf(_SC_PHYS_PAGES) * getpagesize();
  for (const std::filesystem::path &group : controlGroups())
    bytes = std::min(bytes, leadingNumber(kernelText(group / "memory.max")).value_or(bytes));
  return bytes;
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
