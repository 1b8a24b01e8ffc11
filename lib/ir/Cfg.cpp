#include "unheap/ir/Cfg.h"

#include <llvm/ADT/DenseMap.h>

#include <algorithm>
#include <array>

namespace unheap::ir {
namespace {

/// A node that may prove unreachable, as many do. It owns no memory.
struct Draft {
  std::uint32_t firstStatement = 0;
  std::uint32_t statementCount = 0;
  const Stmt *branch = nullptr;
  std::array<NodeId, 2> targets{};
  std::uint32_t targetCount = 0;
  const Stmt *follows = nullptr;
  const Stmt *loop = nullptr;

  std::span<const NodeId> successors() const { return {targets.data(), targetCount}; }
};

struct Drafts {
  Table<NodeId, Draft> nodes;
  std::vector<const Stmt *> statements; ///< Those of one node are adjacent.
};

/// Lays out nodes as the statements come, unreachable ones included.
class NodeBuilder {
public:
  Drafts build(const Block &body) {
    current_ = nodes_.add({});
    add(body);
    return {std::move(nodes_), std::move(statements_)};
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
      addLoop(statement, *loop);
    } else if (const auto *label = statement.as<Label>()) {
      NodeId target = nodeOf(label->label);
      nodes_[target].follows = &statement;
      jump(target, target);
    } else if (const auto *jumpTo = statement.as<Goto>()) {
      NodeId target = nodeOf(jumpTo->label);
      jump(target, nodes_.add({}));
    } else if (statement.is<Break>() || statement.is<Continue>()) {
      jump(statement.is<Break>() ? loops_.back().exit : loops_.back().head, nodes_.add({}));
    } else {
      if (nodes_[current_].statementCount++ == 0)
        nodes_[current_].firstStatement = statements_.size();
      statements_.push_back(&statement);
      if (statement.is<Return>() || statement.is<Stop>() || statement.is<GiveUp>())
        current_ = nodes_.add({});
    }
  }

  void addBranch(const Stmt &statement, const If &branch) {
    NodeId whenTrue = nodes_.add({}), whenFalse = nodes_.add({}), join = nodes_.add({.follows = &statement});
    nodes_[current_].branch = &statement;
    nodes_[current_].targets = {whenTrue, whenFalse};
    nodes_[current_].targetCount = 2;
    current_ = whenTrue;
    add(branch.whenTrue);
    jump(join, whenFalse);
    add(branch.whenFalse);
    jump(join, join);
  }

  void addLoop(const Stmt &statement, const Loop &loop) {
    LoopTargets targets{nodes_.add({.loop = &statement}), nodes_.add({.follows = &statement})};
    jump(targets.head, targets.head);
    loops_.push_back(targets);
    add(loop.body);
    loops_.pop_back();
    jump(targets.head, targets.exit);
  }

  /// Ends the current node with an edge to `target`, and goes on filling `next`.
  void jump(NodeId target, NodeId next) {
    nodes_[current_].targets = {target};
    nodes_[current_].targetCount = 1;
    current_ = next;
  }

  NodeId nodeOf(LabelId label) {
    auto [entry, isNew] = labels_.try_emplace(label);
    if (isNew)
      entry->second = nodes_.add({});
    return entry->second;
  }

  Table<NodeId, Draft> nodes_;
  std::vector<const Stmt *> statements_;
  NodeId current_{};
  std::vector<LoopTargets> loops_;
  llvm::DenseMap<LabelId, NodeId> labels_;
};

std::vector<NodeId> reversePostorder(const Table<NodeId, Draft> &nodes) {
  std::vector<NodeId> order;
  Table<NodeId, bool> seen(nodes.size());
  std::vector<std::pair<NodeId, std::size_t>> stack{{Cfg::entry, 0}};
  seen[Cfg::entry] = true;
  while (!stack.empty()) {
    auto [node, explored] = stack.back();
    std::span<const NodeId> successors = nodes[node].successors();
    if (explored == successors.size()) {
      order.push_back(node);
      stack.pop_back();
      continue;
    }
    ++stack.back().second;
    // What is explored last comes first. That is the true branch, unless it only jumps away, as a loop's exit does.
    const Draft &first = nodes[successors.front()];
    bool firstOnlyJumps = first.statementCount == 0 && first.branch == nullptr;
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
  Drafts drafts = NodeBuilder().build(body);
  std::vector<NodeId> order = reversePostorder(drafts.nodes);
  nodes_ = Table<NodeId, CfgNode>(order.size());
  Table<NodeId, NodeId> renamed(drafts.nodes.size());
  for (NodeId node : ids())
    renamed[order[indexOf(node)]] = node;
  for (NodeId id : ids()) {
    const Draft &draft = drafts.nodes[order[indexOf(id)]];
    CfgNode &node = nodes_[id];
    auto first = drafts.statements.begin() + draft.firstStatement;
    node.statements.assign(first, first + draft.statementCount);
    node.branch = draft.branch;
    node.follows = draft.follows;
    node.loop = draft.loop;
    if (draft.loop != nullptr || (draft.follows != nullptr && draft.follows->is<Label>()))
      node.location = (draft.loop != nullptr ? draft.loop : draft.follows)->location;
    node.successors.reserve(draft.targetCount);
    for (NodeId target : draft.successors()) {
      NodeId successor = node.successors.emplace_back(renamed[target]);
      nodes_[successor].predecessors.push_back(id);
      nodes_[successor].isLoopHead |= successor <= id;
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
