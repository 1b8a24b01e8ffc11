#pragma once

#include "unheap/ir/Program.h"

#include <algorithm>

namespace unheap::vc {

/// The name, with as many underscores added as make it differ from the `name` of every entry.
template <typename Entries> std::string unusedName(std::string name, const Entries &entries) {
  while (std::any_of(entries.begin(), entries.end(), [&](const auto &entry) { return entry.name == name; }))
    name += '_';
  return name;
}

inline ir::VarId addGhostVariable(ir::Program &program, const std::string &name,
                                  std::optional<ir::RegionId> pointsTo = std::nullopt) {
  return program.variables.add(
      {.name = unusedName(name, program.variables), .role = ir::Role::Ghost, .pointsTo = pointsTo});
}

} // namespace unheap::vc
