#include "unheap/ir/Cfg.h"

#include <algorithm>
#include <map>

namespace unheap::ir {
namespace {

/// Lays out nodes as the statements come, unreachable ones included.
class NodeBuilder {
public:
  Table<NodeId, CfgNode> build(const Block &body) {
    current_ = nodes_.add({});
    add(body);
    return std::move(nodes_);
  }

private:
  struct LoopTargets {
    NodeId head;
    NodeId exit;
  };

  void add(const Block &block) {
    for (const Stmt &statement : block)
      add(statement);
  }

  void add(const Stmt &statement) {
    if (const auto *branch = statement.as<If>()) {
      addBranch(statement, *branch);
    } else if (const auto *loop = statement.as<Loop>()) {
      addLoop(*loop, statement.location);
    } else if (const auto *label = statement.as<Label>()) {
      NodeId target = nodeOf(label->label);
      nodes_[target].location = statement.location;
      jump(target, target);
    } else if (const auto *jumpTo = statement.as<Goto>()) {
      NodeId target = nodeOf(jumpTo->label);
      jump(target, nodes_.add({}));
    } else if (statement.is<Break>() || statement.is<Continue>()) {
      jump(statement.is<Break>() ? loops_.back().exit : loops_.back().head, nodes_.add({}));
    } else {
      nodes_[current_].statements.push_back(&statement);
      if (statement.is<Return>() || statement.is<Stop>() || statement.is<GiveUp>())
        current_ = nodes_.add({});
    }
  }

  void addBranch(const Stmt &statement, const If &branch) {
    NodeId whenTrue = nodes_.add({}), whenFalse = nodes_.add({}), join = nodes_.add({});
    nodes_[current_].branch = &statement;
    nodes_[current_].successors = {whenTrue, whenFalse};
    current_ = whenTrue;
    add(branch.whenTrue);
    jump(join, whenFalse);
    add(branch.whenFalse);
    jump(join, join);
  }

  void addLoop(const Loop &loop, Location location) {
    LoopTargets targets{nodes_.add({.location = location}), nodes_.add({})};
    jump(targets.head, targets.head);
    loops_.push_back(targets);
    add(loop.body);
    loops_.pop_back();
    jump(targets.head, targets.exit);
  }

  /// Ends the current node with an edge to `target`, and goes on filling `next`.
  void jump(NodeId target, NodeId next) {
    nodes_[current_].successors = {target};
    current_ = next;
  }

  NodeId nodeOf(LabelId label) {
    auto [entry, isNew] = labels_.try_emplace(label);
    if (isNew)
      entry->second = nodes_.add({});
    return entry->second;
  }

  Table<NodeId, CfgNode> nodes_;
  NodeId current_{};
  std::vector<LoopTargets> loops_;
  std::map<LabelId, NodeId> labels_;
};

std::vector<NodeId> reversePostorder(const Table<NodeId, CfgNode> &nodes) {
  std::vector<NodeId> order;
  Table<NodeId, bool> seen(nodes.size());
  std::vector<std::pair<NodeId, std::size_t>> stack{{Cfg::entry, 0}};
  seen[Cfg::entry] = true;
  while (!stack.empty()) {
    auto [node, explored] = stack.back();
    const std::vector<NodeId> &successors = nodes[node].successors;
    if (explored == successors.size()) {
      order.push_back(node);
      stack.pop_back();
      continue;
    }
    ++stack.back().second;
    // What is explored last comes first. That is the true branch, unless it only jumps away, as a loop's exit does.
    const CfgNode &first = nodes[successors.front()];
    bool firstOnlyJumps = first.statements.empty() && first.branch == nullptr;
    NodeId next = successors[firstOnlyJumps ? explored : successors.size() - 1 - explored];
    if (!seen[next]) {
      seen[next] = true;
      stack.emplace_back(next, 0);
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

} // namespace

Cfg::Cfg(const Block &body) {
  Table<NodeId, CfgNode> drafts = NodeBuilder().build(body);
  Table<NodeId, NodeId> renamed(drafts.size());
  for (NodeId draft : reversePostorder(drafts))
    renamed[draft] = nodes_.add(std::move(drafts[draft]));
  for (NodeId node : nodes_.ids()) {
    for (NodeId &successor : nodes_[node].successors) {
      successor = renamed[successor];
      nodes_[successor].predecessors.push_back(node);
      nodes_[successor].isLoopHead |= successor <= node;
    }
  }
}

std::vector<NodeId> Cfg::loopHeads() const {
  std::vector<NodeId> heads;
  for (NodeId node : ids())
    if (nodes_[node].isLoopHead)
      heads.push_back(node);
  return heads;
}

} // namespace unheap::ir
