#pragma once

#include "unheap/ir/Program.h"

#include <functional>

namespace unheap::ir {

/// Spells a `Variable` node, or an `Apply` node whose operands are already spelt.
using LeafPrinter = std::function<std::string(const Expr &leaf, const std::vector<std::string> &operands)>;

/// An expression in C-like syntax. Operations that C lacks look like calls, as in `mod(x, 2)` and `wrap_u32(x)`.
std::string toText(const Expr &expr, const LeafPrinter &printLeaf);
std::string toText(const Program &program, const Expr &expr);

/// `i32`, `u8`, `int`, `bool`, `pointer` or `stream`.
std::string toText(Type type);

} // namespace unheap::ir
