#pragma once

#include "unheap/ir/Expr.h"

#include <llvm/ADT/DenseMap.h>

#include <z3++.h>

namespace unheap::horn {

/// The value of a numeral, or 0 or 1 for a truth value. Nothing for any other term.
std::optional<Integer> integerIn(const z3::expr &term);

/// Reads a term of a Spacer model. `leaves` gives what the terms with some identifiers stand for, and learns the
/// others. Throws a `z3::exception` for a quantifier, or an operation that `ir::Expr` lacks.
ir::Expr readFormula(const z3::expr &term, llvm::DenseMap<unsigned, ir::Expr> &leaves);

} // namespace unheap::horn
