#pragma once

#include "Language.h"
#include "Samples.h"

#include <array>

namespace unheap::learn {

using Bits = std::vector<std::uint64_t>;

inline bool hasBit(const Bits &bits, std::size_t position) {
  return ((bits[position / 64] >> position % 64) & 1U) != 0;
}

/// The points at which every clause of one language must hold: each snapshot, with values for the prophecy variables.
/// There are too many to search among, so the search sees only the witnesses: those that have refuted a guess so far.
class Examples {
public:
  /// The language may still gain terms, but must have sorted its literals before a cube is tested.
  Examples(const Language &language, const std::vector<Snapshot> &snapshots);

  std::size_t size() const { return rows_.size(); }
  /// The values of a term at all the points.
  const std::vector<Value> &column(std::size_t term);
  std::vector<Value> termValuesAt(std::size_t row) const { return language_.termValuesAt(pointAt(row)); }

  /// For each witness, the literals that hold there.
  const std::vector<Bits> &witnesses() const { return witnesses_; }
  Bits literalsAt(const std::vector<Value> &termValues) const;

  /// Whether the cube holds at some point. If so, one such point is among the witnesses afterwards.
  bool refute(const Cube &cube);
  /// Takes a point that no run showed to be reachable too.
  void admit(const std::vector<Value> &termValues) { witnesses_.push_back(literalsAt(termValues)); }

private:
  struct Row {
    const Snapshot *snapshot;
    std::array<Value, 2> prophecies;
  };

  void addRows(const Snapshot &snapshot);
  Point pointAt(std::size_t row) const { return {*rows_[row].snapshot, language_.prophecies(), rows_[row].prophecies}; }
  const Bits &truthOf(std::size_t literal);

  const Language &language_;
  std::vector<Row> rows_;
  std::unordered_map<std::size_t, std::vector<Value>> columns_;
  std::unordered_map<std::size_t, Bits> truths_;
  std::vector<Bits> witnesses_;
};

} // namespace unheap::learn
