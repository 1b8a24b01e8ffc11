#include "State.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::bounded {
namespace {

void mergeObjects(Term isFirst, State &first, const State &second, Terms &terms, Blocks &blocks) {
  for (auto &[block, object] : first.objects) {
    const Object *other = second.find(block);
    if (other == object.get())
      continue;
    Object &merged = first.change(block);
    merged.isLive = terms.ite(isFirst, merged.isLive, other != nullptr ? other->isLive : 0);
    if (other == nullptr)
      continue;
    merged.isReadOnly = terms.ite(isFirst, merged.isReadOnly, other->isReadOnly);
    Access(terms, blocks, first.knowledge).merge(isFirst, merged.contents, other->contents);
  }
  for (const auto &[block, object] : second.objects)
    if (first.objects.try_emplace(block, object).second)
      first.change(block).isLive = terms.ite(isFirst, 0, object->isLive);
}

void mergeInto(State &first, const State &second, Terms &terms, Blocks &blocks, Guards &guards) {
  const auto [guard, isFirst] = guards.unite(first.guard, second.guard);
  first.guard = guard;
  std::vector<std::pair<Term, Interval>> ranges;
  auto mergeValue = [&](Value &own, const Value &other) {
    if (own == other)
      return;
    const Interval range = join(first.knowledge.range(own.number), second.knowledge.range(other.number));
    own = {terms.ite(isFirst, own.number, other.number), terms.ite(isFirst, own.block, other.block)};
    if (range != terms.range(own.number))
      ranges.emplace_back(own.number, range);
  };
  for (auto [own, other] : llvm::zip(first.locals, second.locals))
    mergeValue(own, other);
  for (auto [own, other] : llvm::zip(first.globals, second.globals))
    mergeValue(own, other);
  mergeValue(first.result, second.result);

  first.knowledge.join(second.knowledge);
  for (const auto &[term, range] : ranges)
    first.knowledge.narrow(term, range);
  mergeObjects(isFirst, first, second, terms, blocks);
}

} // namespace

Guards::Id Guards::extended(Id guard, Term condition) {
  if (condition == 1)
    return guard;
  links_.push_back({condition, terms_.both(links_[guard].whole, condition), guard, links_[guard].depth + 1});
  return links_.size() - 1;
}

Guards::Id Guards::ancestorOf(Id left, Id right) const {
  while (left != right) {
    Id &later = left > right ? left : right;
    later = links_[later].parent;
  }
  return left;
}

Guards::Union Guards::unite(Id left, Id right) {
  const Id ancestor = ancestorOf(left, right);
  auto restOf = [&](Id guard) {
    std::vector<Term> conditions;
    for (; guard != ancestor; guard = links_[guard].parent)
      conditions.push_back(links_[guard].condition);
    Term all = 1;
    for (Term condition : llvm::reverse(conditions))
      all = terms_.both(all, condition);
    return std::pair(conditions.empty() ? 1 : conditions.back(), all);
  };
  const auto [leftStart, leftRest] = restOf(left);
  const auto [rightStart, rightRest] = restOf(right);
  return {extended(ancestor, terms_.either(leftRest, rightRest)),
          leftStart == terms_.negate(rightStart) ? leftStart : leftRest};
}

Object &State::change(BlockId block) {
  std::shared_ptr<Object> &object = objects.find(block)->second;
  if (object.use_count() > 1)
    object = std::make_shared<Object>(*object);
  return *object;
}

/// Those that parted last go first, so that the conditions of a fork cancel.
State merge(std::vector<State> states, Terms &terms, Blocks &blocks, Guards &guards) {
  constexpr std::size_t window = 8;
  while (states.size() > 1) {
    std::size_t first = states.size() - 2, second = states.size() - 1;
    std::size_t mostShared = guards.shared(states[first].guard, states[second].guard);
    for (std::size_t right = states.size() - std::min(window, states.size()); right < states.size(); ++right)
      for (std::size_t left = right - std::min(window, right); left < right; ++left)
        if (const std::size_t shared = guards.shared(states[left].guard, states[right].guard); shared > mostShared)
          std::tie(first, second, mostShared) = std::tuple(left, right, shared);
    mergeInto(states[first], states[second], terms, blocks, guards);
    states.erase(states.begin() + static_cast<std::ptrdiff_t>(second));
  }
  return std::move(states.front());
}

} // namespace unheap::bounded
