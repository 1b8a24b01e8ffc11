#include "Candidates.h"

namespace unheap::shape {
namespace {

using ir::constant;
using ir::Expr;

constexpr std::size_t mostDisequalities = 24, mostEnds = 6, mostFactors = 8;

/// The integers of the context that may be indices, unlike those that go with the element's own.
std::vector<Expr> endsOf(const Space &space) {
  auto isLikeValue = [&](const Quantity &quantity) {
    return llvm::any_of(llvm::drop_begin(space.quantities, space.firstOwn),
                        [&](const Quantity &own) { return own.unit != 0 && own.unit == quantity.unit; });
  };
  std::vector<Expr> ends;
  for (bool wantsLikeValue : {false, true})
    for (std::size_t dimension = 0; dimension < space.firstOwn && ends.size() < (wantsLikeValue ? 2 : mostEnds);
         ++dimension)
      if (space.quantities[dimension] == Quantity::Number && isLikeValue(space.quantities[dimension]) == wantsLikeValue)
        ends.push_back(space.symbols[dimension]);
  return ends;
}

std::vector<Expr> limitsOn(const Expr &index, const std::vector<Expr> &ends) {
  std::vector<Expr> limits;
  for (const Expr &end : ends)
    limits.insert(limits.end(), {less(index, end), less(index, end - constant(1)), less(index, end + constant(1))});
  return limits;
}

bool evidentlyImplies(const Expr &premise, const Expr &conclusion) {
  return premise == conclusion || (premise.op() == ir::Op::Less && conclusion.op() == ir::Op::Less &&
                                   premise.operand(0) == conclusion.operand(0) &&
                                   separation::distance(premise.operand(1), conclusion.operand(1)) >= 0);
}

} // namespace

std::vector<Expr> candidatesFrom(const Space &space, const separation::Facts &facts, const std::vector<Expr> &terms) {
  auto inOwnTerms = [&](const Expr &expr) -> std::optional<Expr> {
    bool isKnown = true;
    Expr result = substitute(expr, [&](ir::VarId id) -> std::optional<Expr> {
      for (auto [term, symbol] : llvm::zip(terms, space.symbols))
        if (std::optional<Integer> shift = separation::distance(separation::symbol(indexOf(id)), term))
          return symbol - constant(*shift);
      isKnown = false;
      return std::nullopt;
    });
    return isKnown ? std::optional(result) : std::nullopt;
  };
  std::vector<Expr> definitions, others;
  for (std::size_t own = space.firstOwn; own < space.size(); ++own) {
    const Expr &symbol = space.symbols[own];
    if (std::optional<Expr> meaning = facts.meaningOf(terms[own])) {
      if (meaning->operands().size() == 2)
        meaning = withOperands(
            *meaning, {facts.meaningOf(meaning->operand(0)).value_or(meaning->operand(0)), meaning->operand(1)});
      if (std::optional<Expr> value = inOwnTerms(*meaning))
        definitions.push_back(equal(symbol, *value));
    }
    if (space.quantities[own] != Quantity::Number)
      continue;
    for (std::size_t other = 0; other < own && others.size() < mostDisequalities; ++other)
      if (space.quantities[other] == Quantity::Number)
        others.push_back(notEqual(symbol, space.symbols[other]));
    others.push_back(notEqual(symbol, constant(0)));
    if (space.quantities[own].isScaled)
      others.push_back(separation::isPowerOfTwo(symbol, {1, powerOfTwo(30)}));
  }
  llvm::append_range(definitions, others);
  return definitions;
}

std::vector<Expr> candidatesForLengths(const Space &space) {
  std::vector<Expr> factors, candidates;
  for (auto [symbol, quantity] : llvm::zip(space.symbols, space.quantities))
    if (quantity.isFactor && factors.size() < mostFactors)
      factors.push_back(symbol);
  bool hasArray = llvm::is_contained(space.quantities, Quantity::Offset);
  bool hasMask = llvm::any_of(space.quantities, std::mem_fn(&Quantity::isMasked));
  for (std::size_t own = space.firstOwn; own < space.size(); ++own) {
    const Expr &length = space.symbols[own];
    const Quantity &quantity = space.quantities[own];
    // Before there is an array, the length that it will have is a plain number.
    if (hasArray ? hasMask && quantity == Quantity::Offset : quantity.isMasked && quantity.isScaled)
      candidates.push_back(equal(length, constant(0)) || separation::isPowerOfTwo(length, {1, powerOfTwo(32)}));
    if (quantity != Quantity::Offset)
      continue;
    for (auto [number, factor] : llvm::enumerate(factors))
      for (const Expr &other : llvm::drop_begin(factors, number))
        candidates.insert(candidates.end(), {equal(length, factor * other), lessEqual(factor * other, length)});
  }
  return candidates;
}

std::vector<Expr> candidatesForElement(const Space &space) {
  const Expr &index = space.symbols[space.firstOwn];
  std::vector<Expr> ends = endsOf(space), sides = limitsOn(index, ends), candidates;
  sides.push_back(less(constant(0), index));
  for (std::size_t value = space.firstOwn + 1; value < space.size(); ++value) {
    for (std::size_t key = 0; key < space.firstOwn; ++key) {
      if (space.quantities[value].unit == 0 || space.quantities[value].unit != space.quantities[key].unit)
        continue;
      for (const Expr &end : ends)
        for (const Expr &side : sides)
          for (auto [low, high] : {std::pair{value, key}, {key, value}})
            if (end != space.symbols[key] && !evidentlyImplies(side, less(index, end)))
              candidates.push_back(
                  implies(equal(index, end) && side, lessEqual(space.symbols[low], space.symbols[high])));
    }
  }
  return candidates;
}

std::vector<Expr> candidatesForPair(const Space &space) {
  std::size_t values = (space.size() - space.firstOwn - 2) / 2;
  const Expr &later = space.symbols[space.firstOwn], &earlier = space.symbols.back();
  Expr twice = earlier * constant(2), one = constant(1);
  std::vector<Expr> ends = endsOf(space), exceptions{ir::boolean(true)}, candidates;
  for (const Expr &end : ends)
    exceptions.push_back(notEqual(later, end));
  for (const Expr &link : {ir::boolean(true), less(twice, later) && lessEqual(later, twice + one + one),
                           less(constant(0), earlier) && lessEqual(twice, later) && lessEqual(later, twice + one)}) {
    for (std::size_t value = space.firstOwn + 1; value <= space.firstOwn + values; ++value) {
      const Expr &second = space.symbols[value], &first = space.symbols[value + values];
      std::vector orders{lessEqual(first, second), lessEqual(second, first)};
      if (link.isTrue())
        orders.push_back(less(first, second));
      for (const Expr &limit : limitsOn(later, ends))
        for (const Expr &exception : exceptions)
          for (const Expr &order : orders)
            if (exception.isTrue() || !evidentlyImplies(limit, less(later, exception.operand(0).operand(1))))
              candidates.push_back(implies(link && limit && exception, order));
    }
  }
  return candidates;
}

std::vector<Expr> withoutWeaker(const std::vector<Expr> &candidates) {
  std::vector<std::vector<Expr>> guards(candidates.size());
  for (auto [candidate, guard] : llvm::zip(candidates, guards))
    if (candidate.op() == ir::Op::Or && candidate.operands().size() == 2)
      addConjuncts(!candidate.operand(0), guard);
  auto isStronger = [&](std::size_t one, std::size_t other) {
    return !guards[one].empty() && !guards[other].empty() && candidates[one] != candidates[other] &&
           candidates[one].operand(1) == candidates[other].operand(1) &&
           llvm::all_of(guards[one], [&](const Expr &needed) {
             return llvm::any_of(guards[other], [&](const Expr &given) { return evidentlyImplies(given, needed); });
           });
  };
  std::vector<Expr> kept;
  for (std::size_t number = 0; number < candidates.size(); ++number)
    if (llvm::none_of(llvm::seq(candidates.size()),
                      [&](std::size_t other) { return isStronger(other, number) && !isStronger(number, other); }))
      kept.push_back(candidates[number]);
  return kept;
}

} // namespace unheap::shape
