#pragma once

#include "Terms.h"

#include <functional>

namespace unheap::bounded {

/// Values for the symbols, and so for all terms.
class Model {
public:
  Model(const Terms &terms, std::function<Integer(Term)> valueOfSymbol)
      : terms_(&terms), valueOfSymbol_(std::move(valueOfSymbol)) {}

  Integer valueOf(Term term) {
    if (term.isKnown())
      return term.value();
    if (const auto found = values_.find(term.id()); found != values_.end())
      return found->second;
    const Node &node = (*terms_)[term];
    const auto [first, second, third] = node.operands;
    Integer value = 0;
    if (node.op() == Op::Symbol)
      value = valueOfSymbol_(term);
    else if (node.op() == Op::Ite)
      value = valueOf(holds(first) ? second : third);
    else if (node.op() != Op::And || holds(first))
      value = evaluate(node.operation, {valueOf(first), valueOf(second)});
    return values_[term.id()] = value;
  }
  bool holds(Term condition) { return valueOf(condition) != 0; }

private:
  const Terms *terms_;
  std::function<Integer(Term)> valueOfSymbol_;
  llvm::DenseMap<std::uint32_t, Integer> values_;
};

} // namespace unheap::bounded
