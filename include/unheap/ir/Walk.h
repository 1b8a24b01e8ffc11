#pragma once

#include "unheap/ir/Program.h"

namespace unheap::ir {

/// Visits every statement in source order, each before those nested in it.
void forEachStatement(const Block &block, llvm::function_ref<void(const Stmt &)> visit);
void forEachMutableStatement(Block &block, llvm::function_ref<void(Stmt &)> visit);

/// Replaces each statement by whatever `rewrite` appends to the block it is given. Nested statements go first.
void rewriteStatements(Block &block, llvm::function_ref<void(Stmt, Block &)> rewrite);

/// Visits the expressions of the statement itself, not those of nested statements.
void forEachExpr(const Stmt &statement, llvm::function_ref<void(const Expr &)> visit);
void forEachMutableExpr(Stmt &statement, llvm::function_ref<void(Expr &)> visit);

/// Visits the variables that the statement itself names as its targets.
void forEachTarget(const Stmt &statement, llvm::function_ref<void(VarId)> visit);
void forEachMutableTarget(Stmt &statement, llvm::function_ref<void(VarId &)> visit);

/// The variables that the statement itself reads, or sets. They include the counter of a `New`'s region, and leave out
/// what a callee does.
void forEachUse(const Program &program, const Stmt &statement, llvm::function_ref<void(VarId)> visit);
void forEachDefinition(const Program &program, const Stmt &statement, llvm::function_ref<void(VarId)> visit);

/// What a `New` or a `Write` gives the field, or null.
const Expr *findValue(const std::vector<FieldValue> &values, FieldId field);

} // namespace unheap::ir
