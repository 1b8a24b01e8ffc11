#pragma once

#include "unheap/ir/Expr.h"

namespace unheap::separation {

/// Looks for a model by repairing one broken comparison after another, which for most branches is far quicker than the
/// solver. A mistake here can only keep a path that is impossible.
std::optional<std::vector<Integer>> findModel(llvm::ArrayRef<ir::Expr> formulas);

} // namespace unheap::separation
