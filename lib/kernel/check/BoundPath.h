#pragma once

#include "unheap/kernel/check/Conditions.h"
#include "unheap/kernel/smt/Solver.h"

#include <unordered_map>
#include <unordered_set>

namespace unheap::check {

/// The conditions under which a run follows one path. They reach the solver only when a question needs it.
class BoundPath {
public:
  /// Every answer of the solver that a proof rests on is added to `queries`, unless that is null.
  explicit BoundPath(std::vector<Query> *queries) : queries_(queries) {}

  /// A fact about unknowns that seldom decides a branch.
  void addRange(const ir::Expr &fact);
  void add(const ir::Expr &condition);
  std::size_t length() const { return steps_.size(); }
  void truncate(std::size_t length);

  /// False only if no run on this path meets the failure.
  bool mayFail(const ir::Expr &failure, llvm::function_ref<std::string()> fault);
  /// The same, but true without a query when the path does not constrain the condition's unknowns.
  bool isWorthExploring(const ir::Expr &condition);

private:
  struct Step {
    ir::Expr condition;
    bool isRange = false;
  };

  void count(const Step &step, int change);
  bool isRuledOut(const ir::Expr &condition) const { return condition.isFalse() || conditions_.contains(!condition); }
  bool mayHold(const ir::Expr &condition);
  void record(Query::Goal goal);

  std::vector<Query> *queries_;
  std::vector<Step> steps_;
  std::unordered_set<ir::Expr> conditions_;       ///< Those of the steps that are not ranges.
  std::unordered_map<ir::Expr, int> occurrences_; ///< Of each unknown in them.
  smt::Solver solver_;
  std::size_t stepsInSolver_ = 0;
};

} // namespace unheap::check
