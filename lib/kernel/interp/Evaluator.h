#pragma once

#include "unheap/kernel/interp/State.h"

namespace unheap::interp {

using Variables = Table<ir::VarId, Value>;

/// What an expression can depend on besides variables.
class Surroundings {
public:
  virtual ~Surroundings() = default;
  virtual Integer select(ir::VarId stream, Integer index) = 0;
  /// A pointer as a number, tainted by how that came about.
  virtual Value addressOf(BlockId block, Integer offset) = 0;
  virtual bool hasAddress(BlockId block) const = 0;
  /// For two different blocks.
  virtual bool haveSameAddress(BlockId left, BlockId right) = 0;
  /// Whether the block is larger than any machine's, so that distances within it mean nothing.
  virtual bool isImpossiblyLarge(BlockId block) const = 0;
};

/// The value of an expression, tainted by the variables that had a say in it.
Value evaluateExpr(const ir::Expr &expr, const Variables &variables, Surroundings &surroundings);
/// The same, but an integer that is a copy of a pointer's bytes becomes those of its address.
Value evaluateNumber(const ir::Expr &expr, const Variables &variables, Surroundings &surroundings);

} // namespace unheap::interp
