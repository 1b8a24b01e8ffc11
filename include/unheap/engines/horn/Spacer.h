#pragma once

#include "unheap/rewrite/chc/Clauses.h"

namespace unheap::horn {

/// A formula for each relation, in which variable `i` stands for parameter `i`.
struct HornModel {
  Table<chc::RelationId, ir::Expr> definitions;
};

/// How a query's body comes to hold.
struct Derivation {
  struct Fact {
    chc::RelationId relation;
    std::vector<std::optional<Integer>> arguments; ///< Nothing for a stream.
  };
  /// One use of a clause.
  struct Step {
    std::vector<Fact> premises;
    std::optional<Fact> conclusion;
  };
  /// The run that fails, from the start of the program to the query. Other runs may supply the facts that it assumes.
  std::vector<Step> steps;
};

struct HornFailure {
  std::string reason;
};

/// Spacer's answer, which is still to be checked.
using HornAnswer = std::variant<HornModel, Derivation, HornFailure>;

/// Runs Spacer, without a limit, on clauses that have no guards.
HornAnswer solveHorn(const chc::System &system);

} // namespace unheap::horn
