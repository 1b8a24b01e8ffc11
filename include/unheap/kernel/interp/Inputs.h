#pragma once

#include "unheap/support/Integer.h"

#include <vector>

namespace unheap::interp {

/// Everything that decides a run. Each list is used up in the order of the run, and goes on with zeros.
struct Inputs {
  std::vector<Integer> values;        ///< For each `Havoc` of an input.
  std::vector<Integer> uninitialised; ///< For every other arbitrary value.
  bool reusesAddresses = false;       ///< Whether a new block gets the address of a dead one.
  bool operator==(const Inputs &) const = default;
};

} // namespace unheap::interp
