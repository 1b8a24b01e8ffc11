#pragma once

#include "Copies.h"
#include "Examples.h"
#include "Kinds.h"
#include "Slice.h"

namespace unheap::learn {

/// How much the languages can say. A wider one proves more, and has more ways to guess wrong.
struct Breadth {
  /// Clauses about two objects at once.
  bool pairs = false;
  /// Variables that the program no longer reads, and values from before a loop.
  bool history = false;
  /// Whether addresses are numbers to compute with. That shows shape only while objects stay where they were put.
  bool trustsOrder = true;
  /// Whether to suppose, before any other guess, that the links form a forest and that a worklist visits it all.
  bool expectsForest = false;
};

/// Chooses the terms and literals of the languages.
class Grammar {
public:
  Grammar(const System &system, const Samples &samples, Breadth breadth);

  /// The choices of prophecy variables, starting with none.
  std::vector<std::vector<vc::Prophecy>> quantifiers() const;

  void fill(Language &language, Examples &examples, std::size_t cut) const;

  const Copies &copies() const { return copies_; }
  const Kinds &kinds() const { return kinds_; }
  const Breadth &breadth() const { return breadth_; }

private:
  std::vector<Term> variablesAt(std::size_t cut) const;
  void addLoneFields(std::vector<Term> &bases, std::size_t cut) const;
  void addFields(Language &language, const Term &base, ir::RegionId region, unsigned depth) const;
  Cost orderCost(const Kind &kind) const { return !kind.region ? 0 : breadth_.trustsOrder ? 1 : 4; }
  void addElements(Language &language) const;
  void compareWithConstants(Language &language, std::size_t term) const;
  void compare(Language &language, std::size_t first, std::size_t second) const;

  const System &system_;
  const vc::Logic &logic_;
  const Samples &samples_;
  Breadth breadth_;
  Kinds kinds_;
  Slice slice_;
  Copies copies_;
};

/// What any literal costs, on top of its terms.
inline constexpr Cost literalCost = 3;

} // namespace unheap::learn
