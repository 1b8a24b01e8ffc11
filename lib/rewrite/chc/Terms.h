#pragma once

#include "unheap/rewrite/chc/Clauses.h"

#include <unordered_map>

namespace unheap::chc {

/// The variables of the clauses. Each may come with a fact, a definition or a range, that some value of it satisfies
/// whatever the older variables hold. So a fact belongs to no path, and a clause needs only those of its own variables.
class Terms {
public:
  ir::Expr fresh(const std::string &name, ir::Sort sort);
  /// Any value of the type.
  ir::Expr arbitrary(const std::string &name, ir::Type type);
  /// A variable defined as `value`, or `value` itself when that is as short.
  ir::Expr named(const std::string &name, const ir::Expr &value);
  void markAsInput(const ir::Expr &term);

  /// Adds the facts that the clause depends on to its constraints.
  void addFacts(Clause &clause) const;

  Table<ir::VarId, System::Variable> takeVariables() { return std::move(variables_); }

private:
  Table<ir::VarId, System::Variable> variables_;
  Table<ir::VarId, ir::Expr> facts_;
  std::unordered_map<ir::Expr, ir::Expr> names_;
};

/// The type of a clause's variable. It has no range, so that nothing is folded on the strength of one.
constexpr ir::Type typeOf(ir::Sort sort) { return ir::Type{sort}; }

void forEachExpr(const Clause &clause, llvm::function_ref<void(const ir::Expr &)> visit);

} // namespace unheap::chc
