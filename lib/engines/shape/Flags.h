#pragma once

#include "unheap/kernel/separation/Executor.h"

namespace unheap::shape {

/// What the program's text suggests about its integers and its functions.
class Flags {
public:
  Flags(const ir::Program &program, const separation::Executor &executor);

  /// Whether it is only ever given constants, directly or through other flags. A field goes by its offset and width.
  bool isFlag(ir::VarId variable) const { return !computed_[variable]; }
  bool isFlag(Integer offset, ir::Type type) const { return !computedFields_.contains({offset, type.bits}); }
  bool isRead(ir::VarId variable) const { return isRead_[variable]; }
  /// Whether a call may store a pointer, or free a block.
  bool relinks(ir::FunctionId function) const;
  /// In a call, its result does not count.
  const std::set<ir::VarId> &liveAt(const separation::Position &position) const;
  /// The bounds that are worth trying, in ascending order.
  const std::vector<Integer> &thresholds() const { return thresholds_; }

private:
  bool isComputed(const ir::Expr &expr) const;
  void spread(const ir::Function &function, const ir::Stmt &statement);
  void collectThresholds();

  const ir::Program &program_;
  const separation::Executor &executor_;
  Table<ir::VarId, bool> computed_, isRead_;
  std::set<std::pair<Integer, unsigned>> computedFields_;
  std::set<const ir::Function *> computedResults_, relinking_;
  std::vector<Integer> thresholds_;
  mutable std::map<separation::Position, std::set<ir::VarId>> live_;
};

} // namespace unheap::shape
