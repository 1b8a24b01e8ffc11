#pragma once

#include "unheap/kernel/separation/Executor.h"

namespace unheap::separation {

/// The values of a program's expressions on a path, which it may split.
class Evaluator {
public:
  Evaluator(const Executor &executor, Path &path) : executor_(executor), path_(path) {}

  Value value(const Expr &expr);
  /// Of an integer or a condition.
  Expr term(const Expr &expr);
  Value pointer(const Expr &expr);

  Value valueOf(ir::VarId variable);
  void set(ir::VarId variable, Value value);

private:
  Variables &scopeOf(ir::VarId variable);
  Expr settleSmallIndex(const Expr &bytes);
  Expr junction(const Expr &expr);
  Expr partOf(const Value &pointer, Path::Aspect aspect);
  Expr areEqual(Value left, Value right);
  Expr numberOf(const Value &pointer);

  const Executor &executor_;
  Path &path_;
};

} // namespace unheap::separation
