#pragma once

#include "unheap/ir/Program.h"

namespace unheap::ir {

enum class NodeId : std::uint32_t {};

/// A basic block.
struct CfgNode {
  /// Without `If`, `Loop`, labels and jumps. A `Return`, `Stop` or `GiveUp` comes last, and leaves no successor.
  std::vector<const Stmt *> statements;
  /// The `If` that ends the node. Its successors are then two different nodes: for true, and for false.
  const Stmt *branch = nullptr;
  std::vector<NodeId> successors;
  std::vector<NodeId> predecessors;
  /// Whether an edge comes from this node or a later one. Every cycle passes through such a node.
  bool isLoopHead = false;
  /// Of the loop or label that starts the node.
  Location location;
  /// Where paths can join: the statement that the node comes after, or else the loop whose body it starts.
  const Stmt *follows = nullptr;
  const Stmt *loop = nullptr;

  const Expr &condition() const { return branch->as<If>()->condition; }
};

/// The reachable control flow of a function's body, which must outlive it. Nodes are numbered in reverse postorder,
/// following the source where that is possible, and the entry is no loop head.
class Cfg {
public:
  explicit Cfg(const Block &body);

  static constexpr NodeId entry{};
  const CfgNode &operator[](NodeId id) const { return nodes_[id]; }
  std::size_t size() const { return nodes_.size(); }
  IdRange<NodeId> ids() const { return nodes_.ids(); }
  std::vector<NodeId> loopHeads() const;

private:
  Table<NodeId, CfgNode> nodes_;
};

/// For each node, in ascending order, the variables whose value on entry to it may be read later in the function.
Table<NodeId, std::vector<VarId>> liveVariables(const Program &program, const Cfg &cfg);

} // namespace unheap::ir
