#pragma once

#include "Knowledge.h"

#include "unheap/ir/Addresses.h"
#include "unheap/ir/Program.h"

#include <map>

namespace unheap::bounded {

/// Objects are numbered from 1, each allocation of the unrolling on its own. Functions are negative, and 0 is no block.
using BlockId = std::int64_t;

/// An integer has block 0. A pointer's block is a choice among constants; where that is 0, only the lowest bits of its
/// number count.
struct Value {
  Term number;
  Term block;
  auto operator<=>(const Value &) const = default;
};

/// Where a pointer points on some runs.
struct Target {
  BlockId block;
  Term condition;
  Term offset;
};
using Targets = llvm::SmallVector<Target, 2>;

/// What is the same about blocks on all paths: their sizes, their lifetimes and their addresses. An address is a
/// symbol, made when a run first looks at it.
class Blocks {
public:
  struct Block {
    Term size;
    Term isAllocated;
    Term hasDied;
    const ir::Allocate *allocation;
    BlockId outlived = 0; ///< The first block that was allocated after a death of this one.
    Integer alignment = 1;
  };

  Blocks(Terms &terms, unsigned pointerBits) : terms_(terms), pointerBits_(pointerBits) {}

  BlockId add(const Block &block);
  void noteDeath(BlockId id, Term guard);
  const Block &operator[](BlockId id) const { return blocks_[id - 1]; }
  ir::Type offsetType() const { return ir::Type::machine(pointerBits_, true); }

  /// Their conditions exclude each other.
  Targets targetsOf(const Value &pointer, const Knowledge &knowledge);
  /// The same, where a number that lies in an exposed block points there. `margin` is 1 if just past it counts too.
  Targets objectsOf(const Value &pointer, const Knowledge &knowledge, int margin = 0);
  Term offsetOf(const Value &pointer, const Knowledge &knowledge);
  Term areEqual(const Value &left, const Value &right, const Knowledge &knowledge);

  /// A number whose lowest bits are those of the value. From then on, a number can point into the value's blocks.
  Term expose(const Value &value);
  bool hasExposed() const { return !exposed_.empty(); }
  /// The pointer with these bits.
  Value pointerFrom(const Value &bits);

  /// The address of a block, if a run has looked at it.
  std::optional<Term> knownAddress(BlockId id) const;
  const std::map<BlockId, Term> &addresses() const { return addresses_; }
  /// What holds of a symbol, if it belongs to an address, and of that address beside those that are `placed` already.
  Term factsAbout(Term symbol, std::vector<BlockId> &placed);

private:
  Target onlyTargetOf(const Value &pointer);
  const Targets &allTargetsOf(const Value &pointer);
  Term addressOf(BlockId id);
  Term addressOf(const Target &target);
  Term coincide(const Target &first, const Target &second, const Knowledge &knowledge);
  Term wasDeadAt(BlockId earlier, BlockId later) const;
  Term sizeOf(BlockId id) const { return id > 0 ? (*this)[id].size : 1; }

  Terms &terms_;
  unsigned pointerBits_;
  std::deque<Block> blocks_;
  /// For a block that dies on several paths at different times: `outlived` and `hasDied` after each later death.
  std::multimap<BlockId, std::pair<BlockId, Term>> laterDeaths_;
  std::map<BlockId, Term> addresses_;
  std::map<Term, BlockId> placedBy_; ///< By the symbol in an address, and by the address without its summand.
  std::vector<BlockId> exposed_;
  std::map<Value, Targets> targets_;
  std::map<Term, Value> exposures_;
};

} // namespace unheap::bounded
