#pragma once

#include "unheap/kernel/separation/Path.h"

// The bytes of a block. Callers check the bounds first. Each function may split the path.
namespace unheap::separation {

/// A cell has a type that uses all the bits of its bytes.
inline ir::Type cellTypeFor(ir::Type type) {
  return type.isPointer() ? type : ir::Type::machine((type.bits + 7U) / 8U * 8U, type.isSigned);
}

/// Makes a piece start at the offset, which lies in piece `from` or a later one. Returns its number.
std::size_t cut(Path &path, Block &block, const Expr &offset, std::size_t from = 0);

/// The bytes from `start` to `end`, as a block that ends at `end`.
Block slice(Path &path, Block &block, const Expr &start, const Expr &end);

Value read(Path &path, Block &block, const Expr &offset, ir::Type type);
/// The same for a block that never changes.
Value readConstant(Path &path, const Block &block, const Expr &offset, ir::Type type);

/// Puts other pieces in the place of the bytes up to `end`.
void overwrite(Path &path, Block &block, std::vector<Piece> pieces, const Expr &end);
/// C's `memmove`. Elements that own blocks cannot be in two places, so they leave the source.
void copy(Path &path, Block &to, const Expr &toOffset, Block &from, const Expr &fromOffset, const Expr &size);

/// Where leaks count, requires that no element among the pieces owns a block.
void discard(Path &path, const Block &block, std::size_t first = 0, std::size_t last = SIZE_MAX);

void dropEmptyPieces(Block &block);

/// `bytes / stride`, which must leave no remainder.
Expr countOf(Path &path, const Expr &bytes, Integer stride);

} // namespace unheap::separation
