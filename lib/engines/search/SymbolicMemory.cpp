#include "SymbolicMemory.h"

#include <algorithm>

namespace unheap::search {
namespace {

using interp::BlockId;
using Kind = Cell::Kind;

constexpr std::size_t largestLookUpTable = 256;

/// The unsigned number that a cell of a few bytes spells.
ir::Expr bitsOf(const Cell &cell) {
  ir::Expr value = cell.value.number.asInteger();
  Integer modulus = powerOfTwo(8 * static_cast<unsigned>(cell.size));
  if (cell.kind == Kind::Repeated)
    return value * ir::constant((modulus - 1) / 255);
  return ir::modulo(ir::floorDivide(value, ir::constant(powerOfTwo(8 * static_cast<unsigned>(cell.skipped)))),
                    ir::constant(modulus));
}

bool continues(const Cell &first, const Cell &second) {
  return first.kind == Kind::Slice && second.kind == Kind::Slice && first.skipped + first.size == second.skipped &&
         first.value.number.isSameAs(second.value.number) && first.value.block.isSameAs(second.value.block);
}

/// The value that adjacent cells, none of them unset, hold together.
SymbolicValue assemble(llvm::ArrayRef<Cell> cells, ir::Type type, unsigned size, Decider &decider) {
  const Cell &first = cells.front();
  bool isWhole = first.kind == Kind::Slice && first.skipped == 0 &&
                 std::ranges::adjacent_find(cells, std::not_fn(continues)) == cells.end();
  if (isWhole && type.isPointer() && first.isPointer)
    return first.value;
  if (!std::ranges::all_of(cells, [](const Cell &cell) { return cell.value.block.is(0); }))
    decider.abandon("the bits of a pointer are read");

  ir::Type bitsType = type.isPointer() ? ir::Type::machine(8 * size, true) : type;
  if (isWhole)
    return {decider.condition().wrap(bitsType, first.value.number)};
  ir::Expr sum = ir::constant(0);
  unsigned position = 0;
  for (const Cell &cell : cells) {
    sum = sum + (bitsOf(cell) * ir::constant(powerOfTwo(8 * position)));
    position += static_cast<unsigned>(cell.size);
  }
  return {decider.condition().wrap(bitsType, sum)};
}

Cell drawCell(ir::Type type, unsigned size, Decider &decider) {
  return {Kind::Slice, size, 0, drawValue(decider.condition(), ir::Origin::Uninitialised, type), type.isPointer()};
}

enum class Overlap { None, Same, Partial };

Overlap overlapOf(const Term &offset, unsigned size, const Term &cellOffset, const Cell &cell, Decider &decider) {
  if (cell.size == size && decider.decide(areEqual(offset, cellOffset), Deepens::WhenTrue))
    return Overlap::Same;
  // Elements of one size, at multiples of it, are the same or apart.
  auto isAligned = [&](const Term &start) { return ir::modulo(start.asInteger(), ir::constant(size)).isConstant(0); };
  if (cell.size == size && isAligned(offset) && isAligned(cellOffset))
    return Overlap::None;
  Term meets = both(isAtMost(offset + 1, cellOffset + cell.size), isAtMost(cellOffset + 1, offset + size));
  return decider.decide(meets, Deepens::WhenTrue) ? Overlap::Partial : Overlap::None;
}

} // namespace

SymbolicValue drawValue(PathCondition &condition, ir::Origin origin, ir::Type type) {
  Term symbol = condition.draw(origin, type);
  return type.isPointer() ? SymbolicValue{0, symbol} : SymbolicValue{symbol};
}

BlockId SymbolicMemory::allocate(const Term &size, ir::Storage storage, bool zeroed) {
  blocks_.add(std::make_shared<SymbolicBlock>(
      SymbolicBlock{.size = size, .storage = storage, .background = {zeroed ? Kind::Repeated : Kind::Unset}}));
  return count();
}

void SymbolicMemory::kill(BlockId block) {
  blocks_.change(block - 1) =
      std::make_shared<SymbolicBlock>(SymbolicBlock{.size = (*this)[block].size, .isLive = false});
}

SymbolicBlock &SymbolicMemory::change(BlockId block) {
  std::shared_ptr<SymbolicBlock> &shared = blocks_.change(block - 1);
  if (shared.use_count() > 1)
    shared = std::make_shared<SymbolicBlock>(*shared);
  return *shared;
}

// ---- Offsets that are not known ----

/// Gives a known offset whose range meets no floating cell, or else that of a floating cell of this size, which may be
/// yet to be made.
Term SymbolicMemory::locate(BlockId block, const Term &offset, unsigned size, Decider &decider) {
  auto pinned = [&] {
    Integer known = decider.concretise(offset);
    pinFloatingCells(block, decider);
    return known;
  };
  for (const auto &[cellOffset, cell] : (*this)[block].floatingCells)
    if (Overlap overlap = overlapOf(offset, size, cellOffset, cell, decider); overlap != Overlap::None)
      return overlap == Overlap::Same ? cellOffset : Term(pinned());
  if (offset.isKnown())
    return offset;
  for (const auto &[cellOffset, cell] : (*this)[block].cells)
    if (Overlap overlap = overlapOf(offset, size, cellOffset, cell, decider); overlap != Overlap::None)
      return overlap == Overlap::Same ? cellOffset : pinned();
  return offset;
}

void SymbolicMemory::pinFloatingCells(BlockId block, Decider &decider) {
  while (!(*this)[block].floatingCells.empty()) {
    auto [offset, cell] = (*this)[block].floatingCells.back();
    put(block, decider.concretise(offset), cell);
    change(block).floatingCells.pop_back();
  }
}

Cell &SymbolicMemory::floatingCell(BlockId block, const Term &offset, unsigned size) {
  SymbolicBlock &owner = change(block);
  for (auto &[cellOffset, cell] : owner.floatingCells)
    if (cellOffset.isSameAs(offset))
      return cell;
  return owner.floatingCells.emplace_back(offset, owner.background.part(0, size)).second;
}

/// Reads a full table of integers by one expression, where splitting would make a path for each element.
std::optional<Term> SymbolicMemory::lookUp(BlockId block, const Term &offset, ir::Type type, unsigned size,
                                           Decider &decider) const {
  const std::map<Integer, Cell> &cells = (*this)[block].cells;
  auto isElement = [&](const auto &entry) {
    const Cell &cell = entry.second;
    return cell.kind == Kind::Slice && cell.size == size && cell.skipped == 0 && cell.value.block.is(0);
  };
  if (type.isPointer() || cells.empty() || cells.size() > largestLookUpTable ||
      !(*this)[block].size.is(Integer{size} * cells.size()) || !std::ranges::all_of(cells, isElement) ||
      !decider.decide(areEqual(ir::modulo(offset.asInteger(), ir::constant(size)), 0), Deepens::Both))
    return std::nullopt;
  std::optional<ir::Expr> result;
  for (const auto &[cellOffset, cell] : cells) {
    ir::Expr element = decider.condition().wrap(type, cell.value.number).asInteger();
    result = result ? ir::ite(areEqual(offset, cellOffset).asCondition(), element, *result) : element;
  }
  return *result;
}

// ---- Known offsets ----

void SymbolicMemory::appendPieces(BlockId block, Integer offset, Integer size, Pieces &pieces) const {
  const SymbolicBlock &owner = (*this)[block];
  auto next = owner.cells.upper_bound(offset);
  if (next != owner.cells.begin() && std::prev(next)->first + std::prev(next)->second.size > offset)
    --next;
  for (Integer end = offset + size; offset < end;) {
    if (next == owner.cells.end() || next->first > offset) {
      Integer gap = (next == owner.cells.end() ? end : std::min(end, next->first)) - offset;
      pieces.push_back({block, offset, owner.background.part(0, gap)});
      offset += gap;
      continue;
    }
    Cell cell = next->second.part(offset - next->first, std::min(end, next->first + next->second.size) - offset);
    if (cell.kind == Kind::Alias)
      appendPieces(cell.value.object(), cell.skipped, cell.size, pieces);
    else
      pieces.push_back({block, offset, cell});
    offset += cell.size;
    ++next;
  }
}

void SymbolicMemory::put(BlockId block, Integer offset, const Cell &cell) {
  std::map<Integer, Cell> &cells = change(block).cells;
  auto splitAt = [&](Integer position) {
    auto next = cells.lower_bound(position);
    if (next == cells.begin())
      return next;
    auto &[start, before] = *std::prev(next);
    Integer kept = position - start;
    if (kept >= before.size)
      return next;
    next = cells.emplace_hint(next, position, before.part(kept, before.size - kept));
    before.size = kept;
    return next;
  };
  auto end = splitAt(offset + cell.size);
  cells.emplace_hint(cells.erase(splitAt(offset), end), offset, cell);
}

// ---- Statements ----

SymbolicValue SymbolicMemory::load(const SymbolicValue &pointer, ir::Type type, unsigned size, Decider &decider) {
  BlockId block = pointer.object();
  if (!pointer.number.isKnown())
    if (std::optional<Term> element = lookUp(block, pointer.number, type, size, decider))
      return {*element};
  Term offset = locate(block, pointer.number, size, decider);
  if (!offset.isKnown()) {
    Cell &cell = floatingCell(block, offset, size);
    if (cell.kind == Kind::Unset)
      cell = drawCell(type, size, decider);
    return assemble(cell, type, size, decider);
  }

  Pieces pieces;
  appendPieces(block, offset.number(), size, pieces);
  llvm::SmallVector<Cell, 2> cells;
  std::optional<Cell> drawn; // Like the interpreter, draw one value for all the unset bytes of a load.
  Integer position = 0;
  for (Piece &piece : pieces) {
    if (piece.cell.kind == Kind::Unset) {
      if (!drawn)
        drawn = drawCell(type, size, decider);
      piece.cell = drawn->part(position, piece.cell.size);
      put(piece.block, piece.offset, piece.cell);
    }
    position += piece.cell.size;
    cells.push_back(std::move(piece.cell));
  }
  return assemble(cells, type, size, decider);
}

void SymbolicMemory::store(const SymbolicValue &pointer, const SymbolicValue &value, ir::Type type, unsigned size,
                           Decider &decider) {
  Cell cell{Kind::Slice, size, 0, value, type.isPointer()};
  if (Term offset = locate(pointer.object(), pointer.number, size, decider); offset.isKnown())
    put(pointer.object(), offset.number(), cell);
  else
    floatingCell(pointer.object(), offset, size) = cell;
}

void SymbolicMemory::copy(const SymbolicValue &destination, const SymbolicValue &source, const Term &size,
                          Decider &decider) {
  Integer count = decider.concretise(size);
  Integer to = decider.concretise(destination.number);
  Integer from = decider.concretise(source.number);
  pinFloatingCells(destination.object(), decider);
  pinFloatingCells(source.object(), decider);

  Pieces pieces;
  appendPieces(source.object(), from, count, pieces);
  for (Piece &piece : pieces) {
    if (piece.cell.kind != Kind::Unset)
      continue;
    bool isHidden = piece.block != source.object();
    BlockId hidden = isHidden ? piece.block : allocate(piece.cell.size, ir::Storage::Static, false);
    piece.cell = {Kind::Alias, piece.cell.size, isHidden ? piece.offset : 0, {0, hidden}};
    if (!isHidden)
      put(piece.block, piece.offset, piece.cell);
  }
  for (const Piece &piece : pieces) {
    put(destination.object(), to, piece.cell);
    to += piece.cell.size;
  }
}

void SymbolicMemory::fill(const SymbolicValue &destination, const Term &byte, const Term &size, Decider &decider) {
  BlockId block = destination.object();
  if (size.isSameAs((*this)[block].size)) {
    SymbolicBlock &whole = change(block);
    whole.cells.clear();
    whole.floatingCells.clear();
    whole.background = {Kind::Repeated, 0, 0, {byte}};
    return;
  }
  Integer count = decider.concretise(size);
  Integer offset = decider.concretise(destination.number);
  pinFloatingCells(block, decider);
  put(block, offset, {Kind::Repeated, count, 0, {byte}});
}

bool SymbolicMemory::hasLostBlock(std::vector<BlockId> roots) const {
  for (BlockId block = 1; block <= count(); ++block)
    if (!isLiveHeap(block))
      roots.push_back(block);
  std::vector<bool> reached(count() + 1);
  reached[0] = true;
  while (!roots.empty()) {
    BlockId block = roots.back();
    roots.pop_back();
    if (reached[block])
      continue;
    reached[block] = true;
    for (const auto &[offset, cell] : (*this)[block].cells)
      roots.push_back(cell.value.object());
    for (const auto &[offset, cell] : (*this)[block].floatingCells)
      roots.push_back(cell.value.object());
  }
  return std::ranges::find(reached, false) != reached.end();
}

} // namespace unheap::search
