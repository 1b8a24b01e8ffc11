#include "unheap/kernel/separation/Contents.h"

#include "unheap/support/Error.h"

namespace unheap::separation {
namespace {

using ir::constant;

auto pieceAt(Block &block, std::size_t number) { return block.pieces.begin() + static_cast<std::ptrdiff_t>(number); }

Integer strideOf(const Path &path, const Piece &piece) {
  return path.world->definitions.predicates[piece.elements.predicate].stride;
}

/// Where the element starts that has the byte at this offset.
Expr elementAround(Path &path, const Piece &piece, const Expr &offset) {
  Expr bytes = minus(offset, piece.start);
  Integer stride = strideOf(path, piece);
  if (std::optional<Integer> residue = residueOf(bytes, stride))
    return offset - constant(*residue);
  path.require(equal(path.facts.apply(modulo(bytes, constant(stride))), constant(0)),
               "an access lies at a known place within an element");
  return offset;
}

bool mayOwn(const Definitions &definitions, const Refinement &refinement, CaseId id) {
  const Case &form = definitions.cases[id];
  if (!form.counted.empty())
    return true;
  for (auto slot = refinement.inner.lower_bound({id, 0}); slot != refinement.inner.end() && slot->first.holder == id;
       ++slot)
    for (CaseId nested : llvm::make_first_range(slot->second))
      if (slot->first.number < form.children.size() || !definitions.cases[nested].children.empty() ||
          !definitions.cases[nested].arrays().empty() || !definitions.cases[nested].counted.empty())
        return true;
  return false;
}

/// Whether an element, or one of an array that is nested in it, knows where it lies.
bool pointsIntoItself(const Definitions &definitions, const Instance &elements) {
  auto knowsItsPlace = [&](const Refinement::Nodes &nodes) {
    return llvm::any_of(llvm::make_first_range(nodes), [&](CaseId id) {
      const Case &form = definitions.cases[id];
      return definitions.predicates[form.predicate].stride > 0 && form.countMentions(Address{}) > 0;
    });
  };
  return knowsItsPlace(elements.refinement->own) ||
         llvm::any_of(llvm::make_second_range(elements.refinement->inner), knowsItsPlace);
}

/// The value of a cell's bytes from `skipped` on.
Value reinterpret(Path &path, const Piece &cell, Integer skipped, ir::Type type) {
  const ir::Program &program = path.world->program;
  bool isWhole = skipped == 0 && program.bytesOf(type) == program.bytesOf(cell.type);
  const Value &value = cell.value;
  if (type.isPointer() && isWhole && value.kind != Value::Integer)
    return value;
  // An integer may be a copy of a pointer's bytes, and then says nothing of the pointer.
  if (type.isPointer() && isWhole && path.facts.entails(equal(value.term, constant(0))))
    return Value::null();
  if (type.isPointer() || skipped < 0 || skipped >= program.bytesOf(cell.type) ||
      (value.kind != Value::Integer && value.kind != Value::Number))
    return path.freshValue(type);
  if (isWhole && type == cell.type)
    return value;
  return Value::integer(
      path.facts.apply(wrap(type, path.facts.apply(floorDivide(value.term, constant(powerOfTwo(8 * skipped)))))));
}

Value valueOfFilling(Path &path, const Value &byte, ir::Type type) {
  if (type.isPointer())
    return byte.term.isConstant(0) ? Value::null() : path.freshValue(type);
  Integer ones = (powerOfTwo(8 * path.world->program.bytesOf(type)) - 1) / 255;
  return Value::integer(path.facts.normalise(wrap(type, byte.term * constant(ones))));
}

} // namespace

Expr countOf(Path &path, const Expr &bytes, Integer stride) {
  path.require(equal(path.facts.apply(modulo(bytes, constant(stride))), constant(0)),
               "an array has a whole number of elements");
  return path.facts.apply(floorDivide(bytes, constant(stride)));
}

void dropEmptyPieces(Block &block) {
  for (std::size_t number = block.pieces.size(); number-- > 0;)
    if (block.pieces[number].start == block.endOf(number))
      block.pieces.erase(pieceAt(block, number));
}

std::size_t cut(Path &path, Block &block, const Expr &offset, std::size_t from) {
  for (std::size_t number = from; number < block.pieces.size(); ++number)
    if (block.pieces[number].start == offset)
      return number;
  if (offset == block.size || from == block.pieces.size())
    return block.pieces.size();
  std::size_t number = from;
  while (number + 1 < block.pieces.size() && (path.facts.entails(lessEqual(block.endOf(number), offset)) ||
                                              !path.decide(lessEqual(offset, block.endOf(number)))))
    ++number;
  Piece after = block.pieces[number];
  if (after.kind == Piece::Cell) {
    if (path.decide(lessEqual(offset, after.start)))
      return number;
    if (path.decide(lessEqual(block.endOf(number), offset)))
      return number + 1;
    after = block.pieces[number] = {Piece::Unknown, after.start};
  } else if (after.kind == Piece::Elements) {
    if (Expr start = elementAround(path, after, offset); start != offset)
      path.unfoldElement(block.address, number, start);
    after.value.term = plus(after.value.term, countOf(path, minus(offset, after.start), strideOf(path, after)));
  }
  after.start = offset;
  block.pieces.insert(pieceAt(block, number + 1), std::move(after));
  return number + 1;
}

Block slice(Path &path, Block &block, const Expr &start, const Expr &end) {
  std::size_t first = cut(path, block, start), last = cut(path, block, end, first);
  Block part{.address = block.address, .size = end, .pieces = {pieceAt(block, first), pieceAt(block, last)}};
  if (!part.pieces.empty())
    part.pieces.front().start = start;
  return part;
}

Value read(Path &path, Block &block, const Expr &offset, ir::Type type) {
  std::size_t number = 0;
  for (std::size_t other = 0; other < block.pieces.size(); ++other)
    if (block.pieces[other].start == offset)
      number = other;
  while (number + 1 < block.pieces.size() && !path.decide(less(offset, block.endOf(number))))
    ++number;
  Piece piece = block.pieces.at(number);
  Expr end = offset + constant(path.world->program.bytesOf(type));
  if (piece.kind == Piece::Elements)
    path.unfoldElement(block.address, number, elementAround(path, piece, offset));
  if (!path.decide(lessEqual(end, block.endOf(number))))
    return path.freshValue(type);
  if (piece.kind == Piece::Cell) {
    std::optional<Integer> skipped = distance(piece.start, offset);
    if (!skipped && !path.decide(equal(offset, piece.start)))
      return path.freshValue(type);
    return reinterpret(path, piece, skipped.value_or(0), type);
  }
  if (piece.kind == Piece::Filled)
    return valueOfFilling(path, piece.value, type);
  // Unknown bytes keep their value from one read to the next.
  Piece cell{Piece::Cell, offset, path.freshValue(cellTypeFor(type)), cellTypeFor(type)};
  piece.start = end;
  block.pieces.insert(pieceAt(block, number + 1), {cell, piece});
  dropEmptyPieces(block);
  return reinterpret(path, cell, 0, type);
}

Value readConstant(Path &path, const Block &block, const Expr &offset, ir::Type type) {
  if (offset.isConstant() || type.isPointer()) {
    Block bytes = block;
    return read(path, bytes, offset, type);
  }
  // A table gives one path, with a formula for each run of equal entries.
  Value result = path.freshValue(type);
  Integer width = path.world->program.bytesOf(type);
  std::vector<std::tuple<Integer, Integer, Expr>> runs;
  for (auto [number, piece] : llvm::enumerate(block.pieces)) {
    Integer start = piece.start.value(), end = block.endOf(number).value();
    if (piece.kind == Piece::Unknown || start % width != 0 || (piece.kind == Piece::Cell && end - start != width))
      return result;
    Value entry =
        piece.kind == Piece::Cell ? reinterpret(path, piece, 0, type) : valueOfFilling(path, piece.value, type);
    if (runs.empty() || std::get<Expr>(runs.back()) != entry.term)
      runs.emplace_back(start, end, entry.term);
    std::get<1>(runs.back()) = end;
  }
  if (residueOf(offset, width) != 0)
    return result;
  Expr entry = std::get<Expr>(runs.back());
  ir::Interval range = path.facts.rangeOf(entry);
  for (const auto &[start, end, value] : llvm::reverse(runs)) {
    entry = ite(less(offset, constant(end)), value, entry);
    range = join(range, path.facts.rangeOf(value));
  }
  return Value::integer(path.facts.name(entry, range, [&](const Expr &named) { return equal(named, entry); }));
}

void discard(Path &path, const Block &block, std::size_t first, std::size_t last) {
  const Definitions &definitions = path.world->definitions;
  for (std::size_t number = first; number < std::min(last, block.pieces.size()) && path.world->mindsLeaks(); ++number) {
    const Piece &piece = block.pieces[number];
    if (piece.kind != Piece::Elements)
      continue;
    for (const auto &[id, formula] : piece.elements.refinement->own) {
      const Case &form = definitions.cases[id];
      if (!mayOwn(definitions, *piece.elements.refinement, id))
        continue;
      Expr rank = path.facts.fresh({0, ir::Interval::infinity});
      std::vector<Expr> terms = Renaming(path, 0, form.symbols).allSymbols(),
                        owns{ir::boolean(!form.arrays().empty() || !form.counted.empty())};
      for (std::size_t slot = 0; slot < form.children.size(); ++slot)
        owns.push_back(less(constant(0), terms[slot]));
      Expr exists = less(piece.start + rank * constant(strideOf(path, piece)), block.endOf(number)) &&
                    instantiate(formula, terms, {}, piece.value.term + rank);
      path.require(!path.facts.normalise(exists && anyOf(owns)), "no block is lost with the elements of an array");
    }
  }
}

void overwrite(Path &path, Block &block, std::vector<Piece> pieces, const Expr &end) {
  std::size_t first = cut(path, block, pieces.front().start), last = cut(path, block, end, first);
  discard(path, block, first, last);
  if (last < block.pieces.size() && block.pieces[last].kind != Piece::Elements)
    block.pieces[last].start = end;
  block.pieces.insert(block.pieces.erase(pieceAt(block, first), pieceAt(block, last)), pieces.begin(), pieces.end());
  dropEmptyPieces(block);
}

void copy(Path &path, Block &to, const Expr &toOffset, Block &from, const Expr &fromOffset, const Expr &size) {
  Expr toEnd = plus(toOffset, size), fromEnd = plus(fromOffset, size);
  slice(path, to, toOffset, toEnd);
  std::size_t first = cut(path, from, fromOffset), last = cut(path, from, fromEnd, first);
  for (std::size_t number = first; number < last && size.isConstant(); ++number) {
    const Piece &piece = from.pieces[number];
    if (piece.kind == Piece::Elements && size.value() <= strideOf(path, piece) &&
        path.decide(less(piece.start, from.endOf(number))))
      path.unfoldElement(from.address, number, piece.start);
  }
  // With all cuts made, nothing below can need a split after it has had an effect.
  bool maySplit = std::exchange(path.maySplit, false);
  const Definitions &definitions = path.world->definitions;
  std::vector<Piece> pieces;
  for (Piece &piece : llvm::make_range(pieceAt(from, first), pieceAt(from, last))) {
    Piece &copied = pieces.emplace_back(piece);
    copied.start = pieces.size() == 1 ? toOffset : plus(piece.start, minus(toOffset, fromOffset));
    copied.age = path.stores + 1;
    if (piece.kind != Piece::Elements)
      continue;
    if (pointsIntoItself(definitions, piece.elements))
      path.alarm("elements that point to themselves can be moved");
    if (llvm::any_of(llvm::make_first_range(piece.elements.refinement->own),
                     [&](CaseId id) { return mayOwn(definitions, *piece.elements.refinement, id); }))
      piece = {Piece::Unknown, piece.start};
  }
  ++path.stores;
  if (!pieces.empty())
    overwrite(path, to, std::move(pieces), toEnd);
  path.maySplit = maySplit;
}

} // namespace unheap::separation
