#pragma once

#include "Kinds.h"

namespace unheap::shape {

/// A stretch of a block as a declaration would list it.
struct Stretch {
  Piece::Kind kind; ///< `Elements` for a whole array, whatever its pieces are.
  Integer offset;
  Value value;
  ir::Type type;
  std::uint32_t age = 0;
  const Kind::Array *array = nullptr;
};

/// The bytes of a block from `origin` on, by the members and arrays of the kind. `size` is where the record ends, or
/// nothing if it ends with an open array.
std::vector<Stretch> layOut(Path &path, Block &block, const Kind &kind, const Expr &origin,
                            std::optional<Integer> size);

/// Appends a piece, and merges neighbouring unknown ones.
void append(std::vector<Piece> &pieces, Piece piece);

} // namespace unheap::shape
