#pragma once

#include "Abstraction.h"
#include "Relation.h"

namespace unheap::shape {

/// A state of the proof, with the relations that its formulas come from.
class Disjunct {
public:
  using Leaves = std::map<std::uint32_t, Instance>;

  /// The leaves may be more than the sketch has.
  Disjunct(const Sketch &sketch, Leaves leaves, bool isEntry, const Knowledge &knowledge);

  State state;
  bool isSuperseded = false; ///< By one with more leaves.

  const Leaves &leaves() const { return leaves_; }
  std::vector<Hints> hintsFor(const Sketch &sketch) const;

  /// Weakens the formulas until the path is in the state. Returns whether they have changed.
  bool admit(Match &match, std::mt19937 &random);

private:
  using Key = std::tuple<std::size_t, std::optional<Slot>, CaseId>;

  Space spaceFor(const Obligation &obligation) const;
  Space spaceForPair(CaseId id) const;
  void addSymbolsOf(CaseId id, std::uint32_t first, Space &space) const;
  bool isMerePadding(CaseId id) const;
  void publish(const Key &key, const Expr &formula);
  bool admit(Relation &relation, Match &match, const Obligation *obligation, std::mt19937 &random);

  const Knowledge &knowledge_;
  Leaves leaves_;
  Space space_;
  std::optional<Relation> relation_;
  std::map<Key, Relation> nodes_;
  std::set<Key> padding_;
};

/// The leaves together with those of the sketch, unless they disagree.
std::optional<Disjunct::Leaves> joinLeaves(Disjunct::Leaves leaves, const Sketch &sketch);

} // namespace unheap::shape
