#pragma once

#include "unheap/kernel/separation/Path.h"

// A borrowed pointer points to some live block of a type that the proof lends, until the first such block is freed.
namespace unheap::separation {

/// The type that the pointer is borrowed from, or null.
const ir::Shape *lenderOf(const Path &path, const Value &pointer);
/// Whether the pointer may be taken for one that is borrowed from that type.
bool mayBeLent(const Path &path, const Value &pointer, ir::ShapeId type);
/// Whether the bytes are those of an integer member, which a borrower may write.
bool isWritableWhenLent(const ir::Program &program, const ir::Shape &type, const Expr &offset, Integer width);
/// Forgets the bytes of a block that a borrower may write at any time.
void forgetLentBytes(Path &path, Block &block);

} // namespace unheap::separation
