#pragma once

#include "unheap/kernel/separation/Routines.h"

namespace unheap::shape {

/// What the program's code reads and changes.
class Effects {
public:
  explicit Effects(const separation::Routines &routines);

  bool isRead(ir::VarId variable) const { return isRead_[variable]; }
  /// Whether a call may store a pointer, or free a block.
  bool relinks(ir::FunctionId function) const;
  /// A function that inserts a node often returns it to a caller that does not care, and it need not be followed then.
  const std::set<ir::VarId> &liveAt(const separation::Position &position, bool isResultUsed) const;

private:
  using Liveness = Table<ir::NodeId, std::vector<ir::VarId>>;

  std::set<ir::VarId> liveBefore(const separation::Position &position, const Liveness &onEntry,
                                 bool isResultUsed) const;
  const Liveness &livenessWithoutResult(ir::FunctionId function) const;

  const separation::Routines &routines_;
  const ir::Program &program_ = routines_.program();
  Table<ir::VarId, bool> isRead_;
  std::set<ir::FunctionId> relinking_;
  mutable std::map<ir::FunctionId, Liveness> withoutResult_;
  mutable std::map<std::pair<separation::Position, bool>, std::set<ir::VarId>> live_;
};

} // namespace unheap::shape
