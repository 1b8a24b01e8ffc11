#pragma once

#include "Ghosts.h"
#include "Valuation.h"

namespace unheap::learn {

/// A state that a run was in at a cut point.
class Snapshot final : public Valuation {
public:
  struct Objects {
    std::size_t count = 0;
    /// The elements that were recorded of each array, in ascending order. Just 0 in a region without arrays.
    std::vector<Integer> indices;
    /// By object, then index, then field.
    std::vector<Integer> values;
  };

  Integer variable(ir::VarId id) const override { return variables[id]; }
  Value field(vc::FieldRef field, Integer address, Integer index) const override;

  Table<ir::VarId, Integer> variables;
  Table<ir::RegionId, Objects> regions;
};

struct Samples {
  /// For each cut point, the smallest heaps first.
  std::vector<std::vector<Snapshot>> atCut;
  /// Why some run fails, if one does. Such runs give no snapshots.
  std::optional<std::string> failure;
};

/// Makes each procedure a function, which the interpreter can call. It is the whole body, entered at another place.
ir::Program runnable(const vc::Outline &outline);

/// Runs the program on random inputs.
Samples collectSamples(const System &system, unsigned runs, std::uint64_t seed);

/// The address that a prophecy variable should try in a snapshot, or the indices.
std::vector<Integer> candidatesFor(const vc::Logic &logic, const vc::Prophecy &prophecy, const Snapshot &snapshot);

} // namespace unheap::learn
