// A block is lost if some set of blocks leaves it out, holds the roots, and is closed under pointers.
#include "Leaks.h"

#include <llvm/ADT/DenseSet.h>

namespace unheap::bounded {
namespace {

class Reachability {
public:
  Reachability(const State &state, Terms &terms, Blocks &blocks, bool isFinal)
      : state_(state), terms_(terms), blocks_(blocks), isFinal_(isFinal) {}

  Term losesBlock(const std::vector<Value> &roots) {
    for (const auto &[block, object] : state_.objects)
      if (blocks_[block].allocation->storage == ir::Storage::Heap)
        doubtful_.insert(block);
    if (doubtful_.empty())
      return 0;
    for (const Value &root : roots)
      if (root.block != 0)
        addEdges(0, 1, root);
    for (const auto &[block, object] : state_.objects)
      addEdgesFrom(block, *object);
    settleCertainEdges();

    llvm::DenseMap<BlockId, Term> isInSet;
    Term leavesOut = 0, isClosed = 1;
    for (BlockId block : doubtful_) {
      isInSet[block] = terms_.symbol(1, false);
      leavesOut = terms_.either(leavesOut, terms_.both(isLive(block), terms_.negate(isInSet[block])));
    }
    for (const auto &[from, edges] : edges_) {
      const Term counts = doubtful_.contains(from) ? isInSet[from] : 1;
      for (const Target &edge : edges)
        if (doubtful_.contains(edge.block))
          isClosed = terms_.both(isClosed, terms_.implies(terms_.both(counts, edge.condition), isInSet[edge.block]));
    }
    return terms_.both(leavesOut, isClosed);
  }

private:
  Term isLive(BlockId block) const { return state_.knowledge.simplified(state_.find(block)->isLive); }

  /// Block 0 stands for all roots.
  void addEdges(BlockId from, Term condition, const Value &pointer) {
    for (Target target : blocks_.objectsOf(pointer, state_.knowledge, 1)) {
      if (!doubtful_.contains(target.block))
        continue;
      target.condition = terms_.both(condition, target.condition);
      if (isFinal_)
        target.condition = terms_.both(
            target.condition,
            state_.knowledge.simplified(terms_.both(terms_.atMost(-ir::holdingMargin, target.offset),
                                                    terms_.atMost(target.offset, blocks_[target.block].size))));
      edges_[from].push_back(target);
    }
  }

  void addEdgesFrom(BlockId block, const Object &object) {
    const unsigned size = blocks_.offsetType().bits / 8;
    Access access(terms_, blocks_, state_.knowledge);
    for (Term offset : access.pointerOffsets(object.contents, size)) {
      const Term isInside =
          terms_.both(terms_.atMost(0, offset), terms_.atMost(terms_.add(offset, size), blocks_[block].size));
      addEdges(doubtful_.contains(block) ? block : 0, terms_.both(isLive(block), state_.knowledge.simplified(isInside)),
               blocks_.pointerFrom(access.read(object.contents, offset, size)));
    }
  }

  void settleCertainEdges() {
    for (std::vector<BlockId> pending{0}; !pending.empty();) {
      const auto found = edges_.find(pending.back());
      pending.pop_back();
      if (found != edges_.end())
        for (const Target &edge : found->second)
          if ((edge.condition == 1 || edge.condition == isLive(edge.block)) && doubtful_.erase(edge.block))
            pending.push_back(edge.block);
    }
  }

  const State &state_;
  Terms &terms_;
  Blocks &blocks_;
  bool isFinal_;
  llvm::DenseSet<BlockId> doubtful_; ///< The heap blocks that may be lost.
  llvm::DenseMap<BlockId, Targets> edges_;
};

} // namespace

Term losesBlock(const State &state, const std::vector<Value> &roots, Terms &terms, Blocks &blocks, bool isFinal) {
  return Reachability(state, terms, blocks, isFinal).losesBlock(roots);
}

} // namespace unheap::bounded
