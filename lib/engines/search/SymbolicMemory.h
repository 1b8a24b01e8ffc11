#pragma once

#include "PathCondition.h"

#include <llvm/ADT/ArrayRef.h>

#include <map>

namespace unheap::search {

/// Which sides of a fork take a path one level deeper.
enum class Deepens { Both, WhenTrue, Neither };

/// Splits the present path. The other side runs the statement again from its start, so a statement asks all its
/// questions before it changes anything.
class Decider {
public:
  virtual ~Decider() = default;
  virtual bool decide(const Term &condition, Deepens deepens) = 0;
  /// One path for each value.
  virtual Integer concretise(const Term &term) = 0;
  virtual PathCondition &condition() = 0;
  /// Leaves the present path unexplored.
  [[noreturn]] virtual void abandon(const std::string &reason) = 0;
};

/// A stretch of bytes in a block.
struct Cell {
  enum class Kind : std::uint8_t {
    Slice,    ///< The bytes of `value`, from byte `skipped` on.
    Repeated, ///< `value` in every byte.
    Alias,    ///< Bytes that were copied while unset. They live in the hidden block of `value`, from `skipped` on.
    Unset,
  };
  Kind kind = Kind::Unset;
  Integer size = 0;
  Integer skipped = 0;
  SymbolicValue value;
  bool isPointer = false;

  Cell part(Integer start, Integer count) const { return {kind, count, skipped + start, value, isPointer}; }
};

struct SymbolicBlock {
  Term size;
  ir::Storage storage = ir::Storage::Static;
  bool isLive = true;
  bool isReadOnly = false;
  /// No two cells overlap, whatever the values of the symbols.
  std::map<Integer, Cell> cells;
  std::vector<std::pair<Term, Cell>> floatingCells; ///< At offsets that are not known.
  Cell background;                                  ///< `Unset` or `Repeated`, wherever there is no cell.
};

/// The blocks of a path, shared with other paths until they change. Callers check accesses first.
class SymbolicMemory {
public:
  interp::BlockId allocate(const Term &size, ir::Storage storage, bool zeroed);
  void kill(interp::BlockId block);
  void protect(interp::BlockId block) { change(block).isReadOnly = true; }

  const SymbolicBlock &operator[](interp::BlockId block) const { return *blocks_[block - 1]; }
  interp::BlockId count() const { return static_cast<interp::BlockId>(blocks_.size()); }
  bool isLiveHeap(interp::BlockId block) const {
    return block > 0 && (*this)[block].isLive && (*this)[block].storage == ir::Storage::Heap;
  }

  SymbolicValue load(const SymbolicValue &pointer, ir::Type type, unsigned size, Decider &decider);
  void store(const SymbolicValue &pointer, const SymbolicValue &value, ir::Type type, unsigned size, Decider &decider);
  void copy(const SymbolicValue &destination, const SymbolicValue &source, const Term &size, Decider &decider);
  void fill(const SymbolicValue &destination, const Term &byte, const Term &size, Decider &decider);

  bool hasLostBlock(std::vector<interp::BlockId> roots) const;

private:
  struct Piece {
    interp::BlockId block;
    Integer offset;
    Cell cell;
  };
  using Pieces = llvm::SmallVector<Piece, 2>;

  SymbolicBlock &change(interp::BlockId block);
  Term locate(interp::BlockId block, const Term &offset, unsigned size, Decider &decider);
  void pinFloatingCells(interp::BlockId block, Decider &decider);
  std::optional<Term> lookUp(interp::BlockId block, const Term &offset, ir::Type type, unsigned size,
                             Decider &decider) const;
  Cell &floatingCell(interp::BlockId block, const Term &offset, unsigned size);
  /// The range cut along its cells, with the background between them, and through aliases.
  void appendPieces(interp::BlockId block, Integer offset, Integer size, Pieces &pieces) const;
  void put(interp::BlockId block, Integer offset, const Cell &cell);

  PagedTable<interp::BlockId, std::shared_ptr<SymbolicBlock>> blocks_;
};

/// Any value of the type.
SymbolicValue drawValue(PathCondition &condition, ir::Origin origin, ir::Type type);

} // namespace unheap::search
