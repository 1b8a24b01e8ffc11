#pragma once

#include <llvm/ADT/StringMap.h>

#include <string>

namespace unheap::encode {

/// Hands out identifiers that differ from each other.
class NamePool {
public:
  void reserve(llvm::StringRef name) { suffixes_.try_emplace(name, 1); }

  /// `wanted` if it is free, or else the first free one of `wanted_2`, `wanted_3`, ...
  std::string claim(const std::string &wanted) {
    auto [entry, isFree] = suffixes_.try_emplace(wanted, 1);
    unsigned &suffix = entry->second;
    std::string name = wanted;
    while (!isFree) {
      name = wanted + '_' + std::to_string(++suffix);
      isFree = suffixes_.try_emplace(name, 1).second;
    }
    return name;
  }

private:
  llvm::StringMap<unsigned> suffixes_;
};

} // namespace unheap::encode
