#pragma once

#include "unheap/interp/State.h"

namespace unheap::interp {

using Variables = Table<ir::VarId, Value>;

class Streams {
public:
  virtual ~Streams() = default;
  virtual Integer select(ir::VarId stream, Integer index) = 0;
};

/// The value of an expression, tainted by the variables that had a say in it.
Value evaluateExpr(const ir::Expr &expr, const Variables &variables, Streams &streams);

} // namespace unheap::interp
