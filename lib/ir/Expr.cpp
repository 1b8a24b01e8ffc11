// Expression nodes, and traversals over them.
#include "unheap/ir/Expr.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/ADT/SmallVector.h>

#include <algorithm>
#include <memory>

namespace unheap::ir {
namespace {

// LLVM's hashes may differ between runs, and unordered containers would then order their entries differently.
std::size_t mixHash(std::size_t hash, std::size_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
  return hash ^ (hash >> 29U);
}

std::size_t hashOfLabel(Op op, Integer payload) {
  return mixHash(static_cast<std::size_t>(op) + 1, static_cast<std::size_t>(payload));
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
  Expr result = changed ? withOperands(expr, operands) : expr;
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

bool fitsBudget(const Expr &expr, int &budget) {
  --budget;
  return budget >= 0 &&
         std::ranges::all_of(expr.operands(), [&](const Expr &operand) { return fitsBudget(operand, budget); });
}

} // namespace

Expr Expr::make(Op op, Type type, Integer payload, llvm::ArrayRef<Expr> operands) {
  constexpr Integer packedLimit = powerOfTwo(Leaf::payloadBits - 1);
  if ((op == Op::Variable || op == Op::Constant) && -packedLimit <= payload && payload < packedLimit)
    return Expr(std::bit_cast<std::uint64_t>(Leaf{.tag = 1,
                                                  .isVariable = op == Op::Variable,
                                                  .sort = static_cast<std::uint64_t>(type.sort),
                                                  .isSigned = type.isSigned,
                                                  .bits = type.bits,
                                                  .payload = static_cast<std::int64_t>(payload)}));

  std::size_t hash = hashOfLabel(op, payload);
  for (const Expr &operand : operands)
    hash = mixHash(hash, operand.hash());
  Node *node = new (::operator new(sizeof(Node) + operands.size() * sizeof(Expr)))
      Node{payload, hash, 1, static_cast<std::uint32_t>(operands.size()), op, type};
  std::uninitialized_copy(operands.begin(), operands.end(), node->operands().begin());
  return Expr(std::bit_cast<std::uint64_t>(node));
}

void Expr::destroyNode() {
  std::ranges::destroy(node().operands());
  ::operator delete(&node());
}

std::size_t Expr::hash() const { return isPacked() ? hashOfLabel(op(), value()) : node().hash; }

bool Expr::operator==(const Expr &other) const {
  if (word_ == other.word_)
    return true;
  return ownsNode() && other.ownsNode() && hash() == other.hash() && op() == other.op() && type() == other.type() &&
         value() == other.value() && std::ranges::equal(operands(), other.operands());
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

bool hasAtMostNodes(const Expr &root, int limit) { return fitsBudget(root, limit); }

} // namespace unheap::ir
