#include "unheap/ir/Program.h"
#include "unheap/ir/Walk.h"

namespace unheap::ir {

void approximate(Program &program) {
  const std::optional<VarId> exactness = std::exchange(program.exactness, std::nullopt);
  auto inexact = [&](VarId id) { return id == exactness ? std::optional(boolean(false)) : std::nullopt; };
  for (Function &function : program.functions) {
    rewriteStatements(function.body, [&](Stmt statement, Block &out) {
      if (auto *havoc = statement.as<Havoc>())
        havoc->computation.reset();
      else if (auto *allocation = statement.as<Allocate>())
        allocation->alignment.reset();
      if (auto *branch = statement.as<If>();
          branch != nullptr && branch->condition.isVariable() && branch->condition.variable() == exactness) {
        std::ranges::move(branch->whenFalse, std::back_inserter(out));
        return;
      }
      if (exactness)
        forEachMutableExpr(statement, [&](Expr &expr) { expr = substitute(expr, inexact); });
      out.push_back(std::move(statement));
    });
  }
}

} // namespace unheap::ir
