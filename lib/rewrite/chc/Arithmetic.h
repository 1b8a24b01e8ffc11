#pragma once

#include "Terms.h"

#include <map>

namespace unheap::chc {

using Values = std::map<ir::VarId, ir::Expr>;

/// The value of a program's expression, exactly, in the arithmetic of SMT-LIB. Large parts get variables of their own.
ir::Expr evaluate(const ir::Expr &expr, const Values &values, Terms &terms);

} // namespace unheap::chc
