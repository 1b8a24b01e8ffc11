// Expression nodes, and traversals over them.
#include "unheap/ir/Expr.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/ADT/SmallVector.h>

namespace unheap::ir {
namespace {

// LLVM's hashes may differ between runs, and unordered containers would then order their entries differently.
std::size_t mixHash(std::size_t hash, std::size_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
  return hash ^ (hash >> 29U);
}

using Rebuilt = llvm::SmallDenseMap<const void *, Expr, 8>;

Expr transformNode(const Expr &expr, llvm::function_ref<Expr(const Expr &)> replace, Rebuilt &rebuilt) {
  if (expr.operands().empty())
    return replace(expr);
  if (auto found = rebuilt.find(expr.identity()); found != rebuilt.end())
    return found->second;
  llvm::SmallVector<Expr, 4> operands;
  bool changed = false;
  for (const Expr &operand : expr.operands()) {
    operands.push_back(transformNode(operand, replace, rebuilt));
    changed |= operands.back().identity() != operand.identity();
  }
  Expr result =
      changed ? withOperands(expr, {std::move_iterator(operands.begin()), std::move_iterator(operands.end())}) : expr;
  // Folding may leave just a part of a replacement, as (x + 1) - 1 leaves x, which must not be replaced again.
  if (result.op() == expr.op() || (result.op() != Op::Variable && result.op() != Op::Apply))
    result = replace(result);
  rebuilt.try_emplace(expr.identity(), result);
  return result;
}

template <typename Visit>
void visitNodes(const Expr &expr, const Visit &visit, llvm::SmallPtrSetImpl<const void *> &visited) {
  for (const Expr &operand : expr.operands())
    if (visited.insert(operand.identity()).second)
      visitNodes(operand, visit, visited);
  visit(expr);
}

} // namespace

Expr Expr::make(Op op, Type type, Integer payload, std::vector<Expr> operands) {
  std::size_t hash = mixHash(static_cast<std::size_t>(op) + 1, static_cast<std::size_t>(payload));
  for (const Expr &operand : operands)
    hash = mixHash(hash, operand.hash());
  Expr result;
  result.node_ = std::make_shared<const Node>(Node{payload, std::move(operands), hash, op, type});
  return result;
}

bool Expr::operator==(const Expr &other) const {
  if (node_ == other.node_)
    return true;
  return node_ && other.node_ && hash() == other.hash() && op() == other.op() && type() == other.type() &&
         value() == other.value() && node_->operands == other.node_->operands;
}

Expr transform(const Expr &root, llvm::function_ref<Expr(const Expr &)> replace) {
  if (root.operands().empty())
    return replace(root);
  Rebuilt rebuilt;
  return transformNode(root, replace, rebuilt);
}

Expr substitute(const Expr &root, llvm::function_ref<std::optional<Expr>(VarId)> valueOf) {
  return transform(
      root, [&](const Expr &node) { return node.isVariable() ? valueOf(node.variable()).value_or(node) : node; });
}

void forEachNode(const Expr &root, llvm::function_ref<void(const Expr &)> visit) {
  llvm::SmallPtrSet<const void *, 16> visited;
  visitNodes(root, visit, visited);
}

void forEachVariable(const Expr &root, llvm::function_ref<void(VarId)> visit) {
  auto visitIfVariable = [&](const Expr &node) {
    if (node.isVariable())
      visit(node.variable());
  };
  if (root.operands().empty())
    return visitIfVariable(root);
  llvm::SmallPtrSet<const void *, 16> visited;
  visitNodes(root, visitIfVariable, visited);
}

} // namespace unheap::ir
