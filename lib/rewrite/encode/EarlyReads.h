#pragma once

#include "unheap/ir/Program.h"

#include <llvm/ADT/DenseMap.h>

namespace unheap::encode {

using EarlyReads = llvm::DenseMap<const ir::Stmt *, std::vector<ir::FieldId>>;

/// For each `New`, the fields outside its elements that it leaves uninitialised and that may be read before they are
/// written. A `New` with none is absent.
EarlyReads findEarlyReads(const ir::Program &program);

} // namespace unheap::encode
