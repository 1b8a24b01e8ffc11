#pragma once

#include "unheap/ir/Liveness.h"

#include <llvm/ADT/DenseSet.h>

#include <set>

namespace unheap::chc {

/// What clause generation needs to know about a program's control flow.
class Flow {
public:
  explicit Flow(const ir::Program &program);

  const ir::Cfg &cfg() const { return cfg_; }
  /// In ascending order. A variable that no statement has named yet is left out, and still has its initial value.
  llvm::ArrayRef<ir::VarId> liveAt(ir::NodeId node) const { return liveness_.onEntry[node]; }
  /// For each statement of a node, the variables that it names and that are dead after it.
  std::vector<std::vector<ir::VarId>> deathsIn(ir::NodeId node) const;

  /// A loop is the nodes from its head to this one. Loops nest, and hold every cycle that avoids the heads around them.
  ir::NodeId endOfLoop(ir::NodeId head) const { return ends_[head]; }
  std::set<ir::VarId> changedInLoop(ir::NodeId head) const;

  /// Whether a statement lies inside a small `If`, such as an encoded read. A cut there would cost a second relation
  /// where the branches join.
  bool isInsideSmallBranch(const ir::Stmt &statement) const { return insideSmallBranch_.contains(&statement); }

private:
  void findLoops();
  Table<ir::VarId, ir::NodeId> firstMentions() const;

  const ir::Program &program_;
  ir::Cfg cfg_;
  ir::Liveness liveness_;
  Table<ir::NodeId, ir::NodeId> ends_;
  llvm::DenseSet<const ir::Stmt *> insideSmallBranch_;
};

inline ir::NodeId following(ir::NodeId node) { return static_cast<ir::NodeId>(indexOf(node) + 1); }

} // namespace unheap::chc
