#include "LocalSearch.h"

#include "unheap/kernel/separation/Facts.h"

namespace unheap::separation {
namespace {

using ir::Interval;
using ir::Op;

constexpr unsigned mostRepairs = 24;

class LocalSearch {
public:
  std::vector<Integer> values() const {
    std::vector<Integer> found;
    llvm::append_range(found, llvm::map_range(unknowns_, std::mem_fn(&Unknown::value)));
    return found;
  }

  bool run(llvm::ArrayRef<Expr> formulas) {
    for (const Expr &formula : formulas)
      noteRange(formula);
    for (; round_ < mostRepairs; ++round_) {
      const Expr *broken = llvm::find_if(formulas, [&](const Expr &formula) { return valueOf(formula) == 0; });
      if (broken == formulas.end())
        return true;
      repair(*broken, true);
    }
    return false;
  }

private:
  struct Unknown {
    Interval range;
    Integer value = 0;
    unsigned changedIn = 0;
  };

  Unknown &unknownOf(const Expr &symbol) {
    if (symbol.symbol() >= unknowns_.size())
      unknowns_.resize(symbol.symbol() + 1);
    return unknowns_[symbol.symbol()];
  }

  void noteRange(const Expr &formula) {
    if (formula.op() != Op::LessEqual)
      return;
    const Expr &left = formula.operand(0), &right = formula.operand(1);
    if (left.isConstant() && right.isVariable())
      unknownOf(right) = {{left.value(), unknownOf(right).range.high}, std::max<Integer>(left.value(), 0)};
    if (left.isVariable() && right.isConstant())
      unknownOf(left) = {{unknownOf(left).range.low, right.value()}, std::min(right.value(), unknownOf(left).value)};
  }

  Integer valueOf(const Expr &expr) {
    return expr.isVariable() ? unknownOf(expr).value
                             : valueOfOperation(expr, [&](const Expr &operand) { return valueOf(operand); });
  }

  void repair(const Expr &formula, bool wanted) {
    if (formula.op() == Op::Not)
      return repair(formula.operand(0), !wanted);
    if (formula.op() == Op::And || formula.op() == Op::Or) {
      llvm::SmallVector<Expr> wrong;
      llvm::copy_if(formula.operands(), std::back_inserter(wrong),
                    [&](const Expr &operand) { return (valueOf(operand) != 0) != wanted; });
      return repair(wrong[round_ % wrong.size()], wanted);
    }
    if (formula.operands().size() != 2 || formula.operand(0).sort() != ir::Sort::Int)
      return;
    Integer gap = valueOf(formula.operand(0)) - valueOf(formula.operand(1));
    Integer target = wanted ? (formula.op() == Op::Less ? -1 : 0) : (formula.op() == Op::Less ? 0 : 1);
    // The symbol that has rested longest moves, so that two comparisons do not undo each other for ever.
    std::optional<std::pair<Expr, Integer>> move;
    Linear sum = Linear::ofDifference(formula.operand(0), formula.operand(1));
    for (const auto &[term, factor] : sum.summands) {
      if (!term.isVariable())
        continue;
      Integer step = (target - gap) / factor, value = unknownOf(term).value + (step != 0                        ? step
                                                                               : (target > gap) == (factor > 0) ? 1
                                                                                                                : -1);
      if (unknownOf(term).range.contains(value) &&
          (!move || unknownOf(term).changedIn < unknownOf(move->first).changedIn))
        move = {term, value};
    }
    if (move)
      unknownOf(move->first) = {unknownOf(move->first).range, move->second, round_ + 1};
  }

  std::vector<Unknown> unknowns_;
  unsigned round_ = 0;
};

} // namespace

Integer valueOfOperation(const Expr &expr, llvm::function_ref<Integer(const Expr &)> valueOf) {
  auto holds = [&](const Expr &operand) { return valueOf(operand) != 0; };
  switch (expr.op()) {
  case Op::Constant:
    return expr.value();
  case Op::Not:
    return !holds(expr.operand(0));
  case Op::And:
    return llvm::all_of(expr.operands(), holds);
  case Op::Or:
    return llvm::any_of(expr.operands(), holds);
  case Op::Ite:
    return valueOf(expr.operand(holds(expr.operand(0)) ? 1 : 2));
  default:
    return applyOperation(expr.op(), expr.type(), valueOf(expr.operand(0)), valueOf(expr.operands().back()));
  }
}

std::optional<std::vector<Integer>> findModel(llvm::ArrayRef<Expr> formulas) {
  LocalSearch search;
  return search.run(formulas) ? std::optional(search.values()) : std::nullopt;
}

} // namespace unheap::separation
