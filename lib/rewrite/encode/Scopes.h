#pragma once

#include "unheap/rewrite/encode/Code.h"

#include <llvm/ADT/DenseMap.h>

namespace unheap::encode {

using Scopes = llvm::DenseMap<const ir::Stmt *, Tuple>;

/// For each read: its address and index, its region's counter, and the variables that stay live across it, but for
/// `inputs`. There is a limit to their number.
Scopes variablesInScope(const ir::Program &program, const Tuple &inputs);

} // namespace unheap::encode
