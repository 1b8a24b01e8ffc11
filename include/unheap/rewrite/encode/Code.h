#pragma once

#include "unheap/ir/Program.h"
#include "unheap/rewrite/encode/NamePool.h"

namespace unheap::encode {

using Tuple = std::vector<ir::Expr>;

/// The concatenation of tuples.
template <typename... Rest> Tuple join(Tuple first, const Rest &...rest) {
  (first.insert(first.end(), rest.begin(), rest.end()), ...);
  return first;
}

/// Adds variables and predicates to a program below the memory level, keeping all their names apart.
class Declarations {
public:
  explicit Declarations(ir::Program &program);

  ir::Program &program() const { return program_; }
  ir::Expr ghost(const std::string &name, ir::Type type = ir::Type::unbounded());
  ir::Expr temporary(const std::string &name, ir::Type type = ir::Type::unbounded(),
                     std::optional<ir::RegionId> pointsTo = {});
  ir::PredicateId predicate(const std::string &name, std::vector<ir::Predicate::Parameter> parameters);

private:
  ir::Program &program_;
  NamePool names_;
};

/// Appends statements to a block, all at one location. Targets are given as the expressions that read them.
class Code {
public:
  using Body = llvm::function_ref<void()>;

  explicit Code(ir::Block &block, ir::Location location = {}) : block_(&block), location_(location) {}

  template <typename T> void add(T statement) { block_->emplace_back(std::move(statement), location_); }

  void assign(const ir::Expr &target, const ir::Expr &value);
  /// One after the other.
  void assign(const Tuple &targets, const Tuple &values);
  void increment(const Tuple &counters);
  void havoc(const Tuple &targets);
  void assume(const ir::Expr &condition);

  /// What the bodies append goes into the branches. A constant condition leaves only its branch.
  void when(const ir::Expr &condition, Body whenTrue, Body whenFalse = nullptr);
  void loopWhile(const ir::Expr &condition, Body body);

private:
  ir::Block collect(Body body);

  ir::Block *block_;
  ir::Location location_;
};

/// Replaces each statement by what `rewrite` appends. Unlike `ir::rewriteStatements`, it passes each statement where it
/// stood, so that the results of an analysis can be looked up by address. Nested statements go first.
void replaceStatements(ir::Block &block, llvm::function_ref<void(ir::Stmt &, ir::Block &)> rewrite);

} // namespace unheap::encode
