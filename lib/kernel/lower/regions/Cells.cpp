#include "Cells.h"

namespace unheap::lower {
namespace {

Expr weightOf(std::int64_t bytes) { return constant(powerOfTwo(8 * bytes)); }

} // namespace

Expr readField(Program &program, const Place &place, FieldId field, Block &out, Location location) {
  const Field &source = program.regions[place.region].fields[field];
  VarId target = program.variables.add({source.name, source.type, Role::Temporary, location, source.pointsTo});
  out.emplace_back(Read{place, {{field, target}}}, location);
  return program.ref(target);
}

CellAccess::CellAccess(Program &program, const Layout &layout, const Pointer &pointer, Position position, SiteId site,
                       Type type, Location location)
    : program_(program), type_(type), location_(location) {
  for (std::int64_t distance = 0; distance < widthOf(program, type); distance += pieces_.back().cell.width) {
    Place place{*pointer.form.region, pointer.address, std::nullopt};
    if (position.inElement)
      place.index = quotient(pointer.offsetInside() - constant(layout.origin() + position.offset), layout.period) +
                    constant((position.offset + distance) / layout.period);
    pieces_.push_back({layout.cellAt(layout.after(position, distance), site), place, distance});
  }
}

Expr CellAccess::read(const Piece &piece, FieldId field, Block &out) {
  return readField(program_, piece.place, field, out, location_);
}

Expr CellAccess::readBits(Type type, Block &out) {
  if (pieces_.size() == 1) {
    Expr value = read(pieces_.front(), *pieces_.front().cell.bits, out);
    return reinterpret(value, value.type(), type);
  }
  Expr sum = constant(0);
  for (const Piece &piece : pieces_) {
    Expr bits = wrap(Type::machine(8 * piece.cell.width, false), read(piece, *piece.cell.bits, out));
    sum = sum + bits * weightOf(piece.distance);
  }
  return wrap(type, sum);
}

Expr CellAccess::bitsFor(const Piece &piece, const Expr &value, Type type) const {
  Type stored = fieldOf(*piece.cell.bits).type;
  return pieces_.size() == 1 ? reinterpret(value, type, stored)
                             : wrap(stored, floorDivide(value, weightOf(piece.distance)));
}

Expr CellAccess::loadInteger(Block &out) {
  for (const Piece &piece : pieces_)
    if (piece.cell.address)
      appendGiveUpIf(out, notEqual(read(piece, *piece.cell.address, out), constant(0)),
                     "the bytes of a pointer are read as an integer", location_);
  return readBits(type_, out);
}

std::pair<Expr, Expr> CellAccess::loadPointer(bool wantsOffset, StoredNumbers numbers, Block &out) {
  const Piece &piece = pieces_.front();
  if (piece.cell.piece)
    return loadPointerFromPieces(numbers, out);
  std::optional<Expr> offset;
  if (wantsOffset && piece.cell.offset)
    offset = read(piece, *piece.cell.offset, out);
  Expr address = read(piece, *piece.cell.address, out);
  return {address, piece.cell.form.decode(address, offset)};
}

std::pair<Expr, Expr> CellAccess::loadPointerFromPieces(StoredNumbers numbers, Block &out) {
  std::vector<Expr> addresses, offsets, isIntact, isInteger;
  for (const Piece &piece : pieces_) {
    addresses.push_back(read(piece, *piece.cell.address, out));
    offsets.push_back(read(piece, *piece.cell.offset, out));
    isIntact.push_back(equal(read(piece, *piece.cell.piece, out), constant(piece.distance + 1)));
    isIntact.push_back(equal(addresses.back(), addresses.front()) && equal(offsets.back(), offsets.front()));
    isInteger.push_back(equal(addresses.back(), constant(0)));
  }
  appendGiveUpIf(out, !allOf(isIntact) && !allOf(isInteger), "a pointer is read from pieces of other values",
                 location_);
  Expr bits = readBits(Type::machine(8 * program_.pointerBytes(), true), out);
  // The bits are then zero or were never set, and an uninitialised pointer has no offset to tell it from null.
  if (numbers == StoredNumbers::None)
    return {ite(allOf(isIntact), addresses.front(), ite(less(bits, constant(0)), bits, -bits)),
            ite(allOf(isIntact), offsets.front(), constant(0))};
  if (numbers == StoredNumbers::MayBeAddresses)
    appendGiveUpIf(out, !allOf(isIntact) && toCondition(bits), "a number that may be an address is read as a pointer",
                   location_);
  return {addresses.front(), ite(allOf(isIntact), offsets.front(), bits)};
}

void CellAccess::keepPointersWhole(Block &out) {
  for (const Piece &piece : pieces_) {
    if (!piece.cell.piece || piece.cell.width == program_.pointerBytes())
      continue;
    Expr isPointer = less(constant(0), read(piece, *piece.cell.address, out));
    Expr isCovered = widthOf(program_, type_) < program_.pointerBytes() ? boolean(false) : coversPointerOf(piece, out);
    appendGiveUpIf(out, isPointer && !isCovered, "a part of a pointer is overwritten", location_);
  }
}

/// Whether the access reaches from the first byte to the last of the pointer that the piece belongs to.
Expr CellAccess::coversPointerOf(const Piece &piece, Block &out) {
  Expr start = constant(piece.distance + 1) - read(piece, *piece.cell.piece, out);
  return lessEqual(constant(0), start) &&
         lessEqual(start, constant(widthOf(program_, type_) - program_.pointerBytes()));
}

void CellAccess::storeInteger(const Expr &value, Block &out) {
  for (const Piece &piece : pieces_) {
    const Cell &cell = piece.cell;
    Write write{piece.place, {{*cell.bits, bitsFor(piece, value, type_)}}};
    if (cell.piece)
      write.values.insert(write.values.end(), {{*cell.address, constant(0)}, {*cell.piece, constant(0)}});
    out.emplace_back(std::move(write), location_);
  }
}

void CellAccess::storePointer(const Pointer &value, Block &out) {
  for (const Piece &piece : pieces_) {
    const Cell &cell = piece.cell;
    Write write{piece.place, {{*cell.address, value.address}}};
    if (cell.piece)
      write.values.insert(write.values.end(), {{*cell.offset, value.offset},
                                               {*cell.bits, bitsFor(piece, value.offset, Type::unbounded())},
                                               {*cell.piece, constant(piece.distance + 1)}});
    else if (cell.offset)
      write.values.push_back({*cell.offset, cell.form.encode(value.offset)});
    out.emplace_back(std::move(write), location_);
  }
}

} // namespace unheap::lower
