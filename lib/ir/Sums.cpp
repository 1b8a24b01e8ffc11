#include "unheap/ir/Sums.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::ir {
namespace {

/// A linear combination of terms, modulo 2^bits where there are bits.
class Sum {
public:
  Sum(const Expr &expr, std::optional<unsigned> bits) : bits_(bits) { add(expr, 1); }

  bool hasLikeTerms() const { return hasLikeTerms_; }

  Expr total() const {
    Expr total = constant(0);
    for (const auto &[term, factor] : terms_)
      total = total + term * constant(factor);
    return total;
  }

private:
  /// Small enough that no factor overflows.
  static bool isSmall(Integer value) { return -powerOfTwo(48) < value && value < powerOfTwo(48); }
  static bool isFactor(const Expr &expr) { return expr.isConstant() && isSmall(expr.value()); }

  /// A converted variable stays one term, as it is in the expressions that the sum will be compared with.
  bool isNeedlessWrap(const Expr &expr) const {
    return expr.op() == Op::Wrap && bits_ && expr.type().bits >= *bits_ && !expr.operand(0).isVariable();
  }

  void add(const Expr &expr, Integer factor) {
    if (expr.op() == Op::Add || expr.op() == Op::Sub) {
      add(expr.operand(0), factor);
      add(expr.operand(1), expr.op() == Op::Add ? factor : -factor);
    } else if (expr.op() == Op::Mul && isFactor(expr.operand(1)) && isSmall(factor)) {
      add(expr.operand(0), factor * expr.operand(1).value());
    } else if (isNeedlessWrap(expr)) {
      add(expr.operand(0), factor);
    } else if (isFactor(expr) && isSmall(factor)) {
      addTerm(constant(1), factor * expr.value());
    } else {
      addTerm(expr, factor);
    }
  }

  void addTerm(const Expr &term, Integer factor) {
    auto *like = llvm::find_if(terms_, [&](const auto &other) { return other.first == term; });
    if (like == terms_.end()) {
      terms_.emplace_back(term, factor);
    } else {
      like->second += factor;
      hasLikeTerms_ = true;
    }
  }

  std::optional<unsigned> bits_;
  llvm::SmallVector<std::pair<Expr, Integer>, 4> terms_;
  bool hasLikeTerms_ = false;
};

} // namespace

Expr collectLikeTerms(const Expr &root) {
  return transform(root, [](const Expr &node) {
    bool wraps = node.op() == Op::Wrap;
    if (!wraps && node.op() != Op::Add && node.op() != Op::Sub)
      return node;
    Sum sum(node, wraps ? std::optional<unsigned>(node.type().bits) : std::nullopt);
    return !sum.hasLikeTerms() ? node : wraps ? wrap(node.type(), sum.total()) : sum.total();
  });
}

} // namespace unheap::ir
