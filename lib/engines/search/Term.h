#pragma once

#include "unheap/kernel/interp/State.h"

namespace unheap::search {

/// An integer or a condition over a path's symbols. A known one needs no expression, which keeps concrete code fast.
class Term {
public:
  Term(Integer number = 0) : number_(number) {}
  Term(const ir::Expr &expr) {
    if (expr.isConstant())
      number_ = expr.value();
    else
      expr_ = expr;
  }

  bool isKnown() const { return expr_.identity() == nullptr; }
  bool is(Integer number) const { return isKnown() && number_ == number; }
  Integer number() const { return number_; }
  ir::Expr asInteger() const { return isKnown() ? ir::constant(number_) : expr_; }
  ir::Expr asCondition() const { return isKnown() ? ir::boolean(number_ != 0) : expr_; }
  bool isSameAs(const Term &other) const { return number_ == other.number_ && expr_ == other.expr_; }

private:
  Integer number_ = 0;
  ir::Expr expr_;
};

inline Term operator+(const Term &left, const Term &right) {
  return left.isKnown() && right.isKnown() ? Term(left.number() + right.number())
                                           : Term(left.asInteger() + right.asInteger());
}
inline Term areEqual(const Term &left, const Term &right) {
  return left.isKnown() && right.isKnown() ? Term(left.number() == right.number())
                                           : Term(ir::equal(left.asInteger(), right.asInteger()));
}
inline Term isAtMost(const Term &left, const Term &right) {
  return left.isKnown() && right.isKnown() ? Term(left.number() <= right.number())
                                           : Term(ir::lessEqual(left.asInteger(), right.asInteger()));
}
inline Term both(const Term &left, const Term &right) {
  return left.isKnown() ? (left.is(0) ? left : right) : Term(left.asCondition() && right.asCondition());
}

/// An integer or a condition has block 0. A block that is not known is not positive.
struct SymbolicValue {
  Term number;
  Term block;

  /// The block, if it holds or held an object, and otherwise 0.
  interp::BlockId object() const {
    return block.isKnown() && block.number() > 0 ? static_cast<interp::BlockId>(block.number()) : 0;
  }
};

} // namespace unheap::search
