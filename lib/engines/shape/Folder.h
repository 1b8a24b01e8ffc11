#pragma once

#include "Graph.h"
#include "Layout.h"
#include "unheap/kernel/separation/State.h"

namespace unheap::shape {

/// Thrown when the block, root or last node at an address cannot be folded into what leads to it.
struct Cut {
  Address address;
};

/// Finds the cases that blocks fold into, and the hints for the kernel.
class Folder {
public:
  Folder(Path &path, const Graph &graph, const Kinds &kinds, Grammar &grammar, const Tactics &tactics,
         const Addresses &scope, const Addresses &cuts, const Addresses &named);

  /// The arguments are those that its nodes depend on.
  struct Folded {
    PredicateId predicate{};
    std::vector<Value> arguments;
    std::optional<Hole> hole;
    Hints hints;
  };

  /// Whether the pointer leads to a block or structure that nothing has taken yet, and that nothing else must name.
  bool canFold(const Value &pointer) const;
  /// Whether nothing that is kept can be reached through the pointer.
  bool isDangling(const Value &pointer) const;
  /// Whether a nested list starts there, whose first node points back to its last.
  bool pointsBackToLast(Address address) const { return firsts_.contains(address); }
  bool isTaken(Address address) const { return taken_.contains(address); }
  /// Throws if that has happened before.
  void take(Address address);

  Folded fold(const Value &root, bool isFirst);
  /// Adds a run to an array. Returns false, with nothing changed, if it must stay outside.
  bool foldRun(Runs::Run &run, const Kind::Array &array, Folded &into);
  void completeHole(Folded &folded) const;
  /// The type that a pointer in a field that borrows may be lent as.
  std::optional<ir::ShapeId> typeLentBy(const Value &pointer) const;
  bool isCounted(const Block &block) const {
    return counted_.contains(block.address) || !path_.facts.entails(equal(block.references, ir::constant(0)));
  }
  Folded emptyArray(const Kind::Array &array);
  bool keepsElements(const Kind::Array &array) const;
  /// Where the bytes lie that may end a string, and so stay outside their array: the first that is known to be 0, and
  /// the first from each pointer on.
  std::vector<Expr> terminatorsIn(const Block &block, const Kind::Array &array, const Expr &origin) const;
  bool isAtOneOf(const Runs::Run &run, llvm::ArrayRef<Expr> places) const;
  /// Whether such a block is an array that belongs to a node. Its elements can be related to the block but
  /// not to the node, so the block must say where its spare room starts.
  bool isVector(KindId kind) const;
  struct Elements {
    std::vector<Runs::Run> runs;
    std::optional<std::size_t> spare; ///< Of a vector: the number of runs before its spare room.
    bool isSpareUnknown = false;      ///< Spare integers are mere bytes, or nothing would tell them from the others.
  };
  Elements elementsOf(Block &block, const Kind::Array &array, const Expr &origin) const;
  enum class Zero { None, First, Last };
  /// Where no terminator is known, makes a cell of the array's last byte if that is filled with 0, or else of the first
  /// that is. No hint can lead the kernel to the last, so a declaration has to say where it lies.
  Zero takeFilledZero(Block &block, const Kind::Array &array, const Expr &origin) const;

private:
  friend class CaseBuilder;

  Folded foldStructure(const Structure &structure);
  bool ownsNothing(const Runs::Run &run) const;
  bool goesOnInto(const Value &pointer, PredicateId predicate) const;
  static bool agree(std::vector<Value> &arguments, const std::vector<Value> &more);

  Path &path_;
  const Graph &graph_;
  const Kinds &kinds_;
  Grammar &grammar_;
  const Tactics &tactics_;
  const Addresses &scope_, &cuts_, &named_;
  Addresses taken_, firsts_, lasts_, counted_;
};

} // namespace unheap::shape
