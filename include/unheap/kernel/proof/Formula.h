#pragma once

#include "unheap/ir/Expr.h"

#include <functional>
#include <string>

namespace unheap::proof {

/// What the names in a formula stand for. Either function returns nothing for a name that it does not know.
struct Vocabulary {
  std::function<std::optional<ir::Expr>(std::string_view name)> variable;
  /// For `object->name` and `object->name[index]`. It may be left empty.
  std::function<std::optional<ir::Expr>(const ir::Expr &object, std::string_view name,
                                        const std::optional<ir::Expr> &index)>
      field;
};

/// Reads a condition as `ir::toText` prints it. Throws a usage `Error` for bad syntax, sorts or names.
ir::Expr parseFormula(std::string_view text, const Vocabulary &vocabulary);

/// The same for an integer.
ir::Expr parseTerm(std::string_view text, const Vocabulary &vocabulary);

/// A line of ghost code: `target = value`, or `if (condition) target = value`. Both sides are numbers.
struct Assignment {
  ir::Expr condition;
  ir::Expr target;
  ir::Expr value;
  std::string text;
};

Assignment parseAssignment(std::string_view text, const Vocabulary &vocabulary);

} // namespace unheap::proof
