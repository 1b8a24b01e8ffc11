#pragma once

#include "unheap/ir/Expr.h"

#include <unordered_map>
#include <z3++.h>

namespace unheap::smt {

/// Turns expressions into Z3's terms, and remembers them. Variable 7 is named `v7`, and function 7 `f7`.
class Translator {
public:
  explicit Translator(z3::context &context) : context_(context) {}

  z3::expr translate(const ir::Expr &expr);
  z3::sort sortOf(ir::Sort sort);

private:
  z3::expr build(const ir::Expr &expr);
  z3::expr_vector translateOperands(const ir::Expr &expr);
  z3::expr number(Integer value);

  z3::context &context_;
  std::unordered_map<ir::Expr, z3::expr> terms_;
};

} // namespace unheap::smt
