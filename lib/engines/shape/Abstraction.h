#pragma once

#include "Folder.h"
#include "Effects.h"
#include "Units.h"

namespace unheap::shape {

/// A path with its integers and its inner nodes left out. Where a pointer is the only one to a whole structure, or is
/// null, the skeleton has null, so that paths which differ only there can share a state.
struct Sketch {
  struct Leaf {
    Instance instance;
    Hints hints;
  };
  /// Its null pointers have their number, from 1, as their base.
  State skeleton;
  std::vector<Quantity> quantities;
  std::vector<Hints> structureHints, arrayHints;
  std::map<std::uint32_t, Leaf> leaves;
  std::size_t key = 0;
};

/// What is kept from one arrival to the next.
struct Knowledge {
  const Executor &executor;
  Kinds &kinds;
  Grammar &grammar;
  const Effects &effects;
  const Units &units;
  const Tactics &tactics;
};

/// At a call, it describes only what the callee needs. Throws `Restart` when it has learnt something.
Sketch abstract(const Path &path, bool isCall, const Knowledge &knowledge);

} // namespace unheap::shape
