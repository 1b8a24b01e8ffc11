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
  const std::set<ir::VarId> &liveAt(const separation::Position &position) const;

private:
  const separation::Routines &routines_;
  const ir::Program &program_ = routines_.program();
  Table<ir::VarId, bool> isRead_;
  std::set<ir::FunctionId> relinking_;
  mutable std::map<separation::Position, std::set<ir::VarId>> live_;
};

} // namespace unheap::shape
