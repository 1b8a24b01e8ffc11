#include "Model.h"

namespace unheap::shape {

using ir::Expr;

Model::Model(separation::Prover &prover, llvm::ArrayRef<Expr> formulas, llvm::ArrayRef<Expr> others) {
  auto entryOf = [&](ir::VarId id) -> Entry & {
    auto known = std::ranges::find(entries_, indexOf(id), &Entry::symbol);
    if (known != entries_.end())
      return *known;
    values_.resize(std::max(values_.size(), indexOf(id) + 1));
    values_[indexOf(id)] = prover.valueOf(indexOf(id));
    return entries_.emplace_back(Entry{static_cast<std::uint32_t>(id)});
  };
  for (const Expr &formula : formulas)
    forEachVariable(formula, [&](ir::VarId id) { entryOf(id).formulas.push_back(formula); });
  for (const Expr &other : others)
    forEachVariable(other, [&](ir::VarId id) { entryOf(id); });
}

Integer Model::valueOf(const Expr &expr) const {
  return expr.isVariable() ? values_[expr.symbol()]
                           : separation::valueOfOperation(expr, [&](const Expr &operand) { return valueOf(operand); });
}

Point Model::valuesOf(llvm::ArrayRef<Expr> terms) const {
  Point point;
  point.reserve(terms.size());
  for (const Expr &term : terms)
    point.push_back(valueOf(term));
  return point;
}

bool Model::isSatisfied(const Entry &entry) const {
  return llvm::all_of(entry.formulas, [&](const Expr &formula) { return valueOf(formula) != 0; });
}

bool Model::wander(std::mt19937 &random) {
  if (entries_.empty())
    return false;
  const Entry &entry = entries_[random() % entries_.size()], &other = entries_[random() % entries_.size()];
  Integer &value = values_[entry.symbol], old = value, near = Integer{random() % 3} - 1;
  switch (random() % 4) {
  case 0:
    value = values_[other.symbol] + near;
    break;
  case 1:
    value = Integer{random() % 12} - 3;
    break;
  case 2:
    value = (powerOfTwo(random() % 2 == 0 ? 30 : random() % 31) + (random() % 7)) * (near < 0 ? -1 : 1);
    break;
  default:
    value += near * (1 + (random() % 3));
  }
  if (value != old && isSatisfied(entry))
    return true;
  value = old;
  return false;
}

} // namespace unheap::shape
