#pragma once

#include "Examples.h"

namespace unheap::learn {

/// Finds the cheapest cube that holds at one unwanted point and at no example. For every example, the cube needs a
/// literal that tells it from the point, so this is a hitting-set problem.
class CubeSearch {
public:
  struct Found {
    Cube cube;
    Cost cost;
  };

  /// The cube will contain the literals of `premise`, which cost nothing, unless it can do without them.
  CubeSearch(const Language &language, Examples &examples, Bits atPoint, Cube premise);

  /// Gives up when `effort`, which it counts down, is spent.
  std::optional<Found> cheapestUpTo(Cost limit, std::int64_t &effort);

private:
  void takeNewWitnesses();
  void putClosestFirst();
  void extend(std::size_t from, Cost spent);
  Cube withoutSpareLiterals(Cube cube);
  void finish(std::size_t from, Cost spent);
  std::size_t nextUnseparated(std::size_t from) const;
  std::size_t countAffordable(Cost spent) const;

  const std::vector<Literal> &literals_;
  Examples &examples_;
  Bits atPoint_;
  /// For each witness, the literals that tell it from the point. The closest witnesses come first.
  std::vector<Bits> differences_;
  Bits excluded_;
  Cube chosen_;
  std::size_t premiseSize_;
  Cost limit_ = 0;
  std::int64_t effort_ = 0;
  std::optional<Found> best_;
  Bits common_;
};

} // namespace unheap::learn
