#pragma once

#include "unheap/ir/Program.h"

namespace unheap::separation {

/// The frontend copies a small struct by loading all its members and then storing them. Those of a union overlap, and
/// a cell holds only one of them, so such statements are taken for the `Copy` that they amount to.
struct TiledCopy {
  ir::Copy copy;
  std::vector<ir::VarId> temporaries;
};

std::optional<TiledCopy> findTiledCopy(const ir::Program &program, llvm::ArrayRef<const ir::Stmt *> statements);

} // namespace unheap::separation
