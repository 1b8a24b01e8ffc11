#pragma once

#include "Grammar.h"

#include <llvm/ADT/DenseSet.h>

namespace unheap::shape {

using Addresses = llvm::DenseSet<Address>;

/// The pointers between the blocks and structures of a path.
class Graph {
public:
  Graph(Path &path, const Kinds &kinds, Grammar &grammar);

  struct Edge {
    Block *from;
    Piece *cell;
    Field field;
    bool isInArray;
    Address to() const { return cell->value.address(); }
  };
  const std::vector<Edge> &edges() const { return edges_; }

  /// What the roots lead to, nearest first. The last node of a segment counts as reached with it.
  std::vector<Address> reach(llvm::ArrayRef<Value> roots, bool followsAll,
                             std::optional<ir::FunctionId> callee = std::nullopt) const;
  /// The segment whose last node has the address.
  const Structure *segmentEndingIn(Address address) const;
  /// What the back link of the first node points to, in the list that the edge leads to.
  std::optional<Address> backFromFirst(const Edge &edge) const;
  /// Of a live heap block, or of the nodes of a structure.
  std::optional<KindId> kindAt(Address address) const;

  /// Guesses what the fields are for. Throws `Restart` if there is news.
  void learnLinks(llvm::ArrayRef<Value> roots, const Tactics &tactics);
  /// Where a pointer has been copied out of an array into another cell, takes it for moved.
  void forgetMovedPointers();
  /// Whether two links lead to one node of a tree.
  bool sharesNodes() const;
  /// Of two links to one node, forgets the older.
  void forgetStaleLinks();
  void forgetIgnoredLinks();

private:
  bool learnNextAndBack(const Edge &edge, bool flips);
  bool learnNestedPeers(const Edge &edge);
  bool learnSharing(const Edge &edge);
  bool learnShared(const Edge &edge);
  bool isOwnerLink(const Edge &edge) const;
  bool isLastLink(const Edge &edge) const;
  bool isNested(const Edge &edge) const { return edge.isInArray || grammar_.isRecursive(edge.field.kind); }
  std::size_t rankOf(Address address) const { return llvm::find(order_, address) - order_.begin(); }

  Path &path_;
  const Kinds &kinds_;
  Grammar &grammar_;
  std::vector<Edge> edges_;
  std::vector<Address> order_;
};

} // namespace unheap::shape
