#include "unheap/ir/Walk.h"

namespace unheap::ir {
namespace {

/// Passes the expressions in any mixture of a statement's members to one visitor.
struct ExprWalker {
  llvm::function_ref<void(Expr &)> visit;

  void member(Expr &expr) const { visit(expr); }
  void member(FieldValue &field) const { visit(field.value); }
  void member(Root &root) const { visit(root.address); }
  void member(Place &place) const { members(place.address, place.index); }
  void member(std::optional<Expr> &expr) const {
    if (expr)
      visit(*expr);
  }
  template <typename T> void member(std::vector<T> &list) const {
    for (T &element : list)
      member(element);
  }
  template <typename... T> void members(T &...each) const { (member(each), ...); }

  void operator()(Assign &s) const { members(s.value); }
  void operator()(Havoc &s) const {
    if (s.computation)
      members(s.computation->operands);
  }
  void operator()(Assume &s) const { members(s.condition); }
  void operator()(Assert &s) const { members(s.condition); }
  void operator()(AssumePredicate &s) const { members(s.arguments); }
  void operator()(AssertPredicate &s) const { members(s.arguments); }
  void operator()(GiveUp &) const {}
  void operator()(If &s) const { members(s.condition); }
  void operator()(Loop &) const {}
  void operator()(Break &) const {}
  void operator()(Continue &) const {}
  void operator()(Goto &) const {}
  void operator()(Label &) const {}
  void operator()(Stop &) const {}
  void operator()(Landmark &) const {}
  void operator()(Call &s) const { members(s.arguments); }
  void operator()(Return &s) const { members(s.value); }
  void operator()(Allocate &s) const { members(s.size, s.alignment); }
  void operator()(Free &s) const { members(s.pointer); }
  void operator()(Release &s) const { members(s.pointer); }
  void operator()(Protect &s) const { members(s.pointer); }
  void operator()(Load &s) const { members(s.pointer); }
  void operator()(Store &s) const { members(s.pointer, s.value); }
  void operator()(Copy &s) const { members(s.destination, s.source, s.size); }
  void operator()(Fill &s) const { members(s.destination, s.byte, s.size); }
  void operator()(Measure &s) const { members(s.pointer); }
  void operator()(New &s) const { members(s.values); }
  void operator()(Read &s) const { members(s.place); }
  void operator()(Write &s) const { members(s.place, s.values); }
  void operator()(AssertTracked &s) const { members(s.roots); }
};

void forEachNestedBlock(Stmt &statement, llvm::function_ref<void(Block &)> visit) {
  if (auto *branch = statement.as<If>()) {
    visit(branch->whenTrue);
    visit(branch->whenFalse);
  } else if (auto *loop = statement.as<Loop>()) {
    visit(loop->body);
  }
}

} // namespace

void forEachMutableStatement(Block &block, llvm::function_ref<void(Stmt &)> visit) {
  for (Stmt &statement : block) {
    visit(statement);
    forEachNestedBlock(statement, [&](Block &nested) { forEachMutableStatement(nested, visit); });
  }
}

void rewriteStatements(Block &block, llvm::function_ref<void(Stmt, Block &)> rewrite) {
  Block result;
  result.reserve(block.size());
  for (Stmt &statement : block) {
    forEachNestedBlock(statement, [&](Block &nested) { rewriteStatements(nested, rewrite); });
    rewrite(std::move(statement), result);
  }
  block = std::move(result);
}

void forEachMutableExpr(Stmt &statement, llvm::function_ref<void(Expr &)> visit) {
  std::visit(ExprWalker{visit}, statement.kind);
}

void forEachMutableTarget(Stmt &statement, llvm::function_ref<void(VarId &)> visit) {
  if (auto *read = statement.as<Read>()) {
    for (FieldTarget &field : read->targets)
      visit(field.target);
  } else if (auto *call = statement.as<Call>(); call != nullptr && call->result) {
    visit(*call->result);
  } else {
    std::visit(
        [&](auto &kind) {
          if constexpr (requires { kind.target; })
            visit(kind.target);
        },
        statement.kind);
  }
}

// The mutable walks change nothing themselves, so they serve constant statements too.

void forEachStatement(const Block &block, llvm::function_ref<void(const Stmt &)> visit) {
  forEachMutableStatement(const_cast<Block &>(block), visit);
}

void forEachExpr(const Stmt &statement, llvm::function_ref<void(const Expr &)> visit) {
  forEachMutableExpr(const_cast<Stmt &>(statement), visit);
}

void forEachTarget(const Stmt &statement, llvm::function_ref<void(VarId)> visit) {
  forEachMutableTarget(const_cast<Stmt &>(statement), visit);
}

void forEachUse(const Program &program, const Stmt &statement, llvm::function_ref<void(VarId)> visit) {
  forEachExpr(statement, [&](const Expr &expr) { forEachVariable(expr, visit); });
  if (const auto *allocation = statement.as<New>())
    visit(program.regions[allocation->region].counter);
}

void forEachDefinition(const Program &program, const Stmt &statement, llvm::function_ref<void(VarId)> visit) {
  forEachTarget(statement, visit);
  if (const auto *allocation = statement.as<New>())
    visit(program.regions[allocation->region].counter);
}

const Expr *findValue(const std::vector<FieldValue> &values, FieldId field) {
  for (const FieldValue &value : values)
    if (value.field == field)
      return &value.value;
  return nullptr;
}

} // namespace unheap::ir
