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

  /// A new unknown, within the range of its type.
  ir::Expr fresh(ir::Type type);
  /// `value`, or a new unknown equal to it if it has grown large.
  ir::Expr shortened(const ir::Expr &value);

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

  ir::Expr newUnknown(ir::Type type) { return ir::variable(static_cast<ir::VarId>(unknowns_++), type); }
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
  std::uint32_t unknowns_ = 0;
};

} // namespace unheap::check
