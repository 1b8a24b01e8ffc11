#pragma once

#include "unheap/kernel/separation/Heap.h"

#include <set>

namespace unheap::separation {

/// What the executor needs to know of a function.
struct Routine {
  ir::Cfg cfg;
  Table<ir::NodeId, std::vector<ir::VarId>> live;
  std::set<ir::FunctionId> reaches; ///< By one call or more.
  /// Of a recursive function: the globals that a call may read or set, and those that it may set.
  std::set<ir::VarId> globalsUsed, globalsSet;
};

/// What follows from the text of a program alone, so that many executors can share it.
class Routines {
public:
  explicit Routines(const ir::Program &program);

  const ir::Program &program() const { return program_; }
  const Routine &operator[](ir::FunctionId function) const { return routines_[function]; }
  bool isRecursive(ir::FunctionId function) const { return routines_[function].reaches.contains(function); }
  bool isGlobal(ir::VarId variable) const { return isGlobal_[variable]; }
  const ir::CfgNode &nodeAt(const Position &position) const { return routines_[position.function].cfg[position.node]; }
  /// The call that a frame at this position waits for.
  const ir::Call &callAt(const Position &position) const {
    return *nodeAt(position).statements[position.next - 1]->as<ir::Call>();
  }

private:
  void findCallees();
  void findGlobals(Routine &routine) const;

  const ir::Program &program_;
  Table<ir::FunctionId, Routine> routines_;
  Table<ir::VarId, bool> isGlobal_;
};

} // namespace unheap::separation
