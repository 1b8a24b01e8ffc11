#pragma once

#include "Pointers.h"

namespace unheap::lower {

/// Which integers may have been stored where a pointer is loaded.
enum class StoredNumbers { None, Plain, MayBeAddresses };

/// A load or store at one position of a layout, as reads and writes of the cells that it covers.
class CellAccess {
public:
  /// `site` is any of those that the access may touch at this position.
  CellAccess(Program &program, const Layout &layout, const Pointer &pointer, Position position, SiteId site, Type type,
             Location location);

  Expr loadInteger(Block &out);
  /// The address, and the offset if it is wanted.
  std::pair<Expr, Expr> loadPointer(bool wantsOffset, StoredNumbers numbers, Block &out);
  /// Before a store: gives up rather than leave a piece of a pointer, which would seem to hold a block.
  void keepPointersWhole(Block &out);
  void storeInteger(const Expr &value, Block &out);
  void storePointer(const Pointer &value, Block &out);

private:
  struct Piece {
    const Cell &cell;
    Place place;
    std::int64_t distance; ///< From the start of the access.
  };

  const Field &fieldOf(FieldId id) const { return program_.regions[pieces_.front().place.region].fields[id]; }
  Expr read(const Piece &piece, FieldId field, Block &out);
  Expr coversPointerOf(const Piece &piece, Block &out);
  Expr readBits(Type type, Block &out);
  Expr bitsFor(const Piece &piece, const Expr &value, Type type) const;
  std::pair<Expr, Expr> loadPointerFromPieces(StoredNumbers numbers, Block &out);

  Program &program_;
  std::vector<Piece> pieces_;
  Type type_;
  Location location_;
};

/// Reads a field into a new temporary.
Expr readField(Program &program, const Place &place, FieldId field, Block &out, Location location);

} // namespace unheap::lower
