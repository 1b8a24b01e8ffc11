#include "Knowledge.h"

namespace unheap::bounded {
namespace {

/// Forgetting is always sound, and keeps forks cheap.
constexpr std::size_t mostRanges = 4096;

Interval atMost(Integer high) { return {-Interval::infinity, high}; }
Interval atLeast(Integer low) { return {low, Interval::infinity}; }

/// What is left of a range without one number.
Interval without(Interval range, Interval other) {
  if (!other.isSingleton())
    return range;
  return {range.low + (range.low == other.low ? 1 : 0), range.high - (range.high == other.low ? 1 : 0)};
}

} // namespace

Interval Knowledge::rangeAt(Term term, unsigned depth) const {
  if (term.isKnown())
    return Interval::of(term.value());
  const Node &node = (*terms_)[term];
  const auto found = ranges_->find(term.id());
  const Interval own = found != ranges_->end() ? found->second : node.range;
  if (depth == 0 || own.isSingleton() || node.op() == Op::Symbol)
    return own;
  // Negations and constant summands only wrap a term, so they do not count.
  const bool isWrapper = node.op() == Op::Not || (node.op() == Op::Add && node.operands[1].isKnown());
  auto at = [&](std::size_t index) { return rangeAt(node.operands.at(index), isWrapper ? depth : depth - 1); };
  const Interval both = meet(own, rangeOf(node.operation, {at(0), at(1), at(2)}));
  return both.isEmpty() ? own : both;
}

Term Knowledge::simplifiedNode(Term term) const {
  while (terms_->is(term, Op::Ite)) {
    const Operands &operands = (*terms_)[term].operands;
    const Interval truth = rangeAt(operands[0], 2);
    if (!truth.isSingleton())
      break;
    term = operands[truth.low != 0 ? 1 : 2];
  }
  const Interval bounds = range(term);
  return bounds.isSingleton() && !term.isKnown() ? Term(bounds.low) : term;
}

bool Knowledge::narrowAt(Term term, Interval range, unsigned depth) {
  const Interval old = this->range(term);
  range = meet(old, range);
  if (range.isEmpty() || term.isKnown())
    return !range.isEmpty();
  if (!ranges_ || ranges_.use_count() > 1)
    ranges_ = ranges_ ? std::make_shared<Ranges>(*ranges_) : std::make_shared<Ranges>();
  if (ranges_->size() >= mostRanges)
    for (const auto &[id, unused] : llvm::make_early_inc_range(*ranges_))
      if ((*terms_)[Term::ofNode(id)].op() != Op::Symbol || ranges_->size() > mostRanges / 4 * 3)
        ranges_->erase(id);
  if (range != terms_->range(term))
    (*ranges_)[term.id()] = range;
  return range == old || depth == 0 || narrowOperands((*terms_)[term], range, depth - 1);
}

bool Knowledge::narrowOperands(const Node &node, Interval range, unsigned depth) {
  const auto [first, second, third] = node.operands;
  auto narrowBoth = [&](Interval left, Interval right) {
    return narrowAt(first, left, depth) && narrowAt(second, right, depth);
  };
  const Interval left = this->range(first), right = this->range(second);
  const bool holds = range.low == 1;
  switch (node.op()) {
  case Op::Not:
    return narrowAt(first, Interval::of(1) - range, depth + 1);
  case Op::And:
    if (holds)
      return narrowBoth(range, range);
    return narrowBoth(right.low == 1 ? range : left, left.low == 1 ? range : right);
  case Op::AtMost:
    return holds ? narrowBoth(atMost(right.high), atLeast(left.low))
                 : narrowBoth(atLeast(right.low) + Interval::of(1), atMost(left.high) - Interval::of(1));
  case Op::Equal:
    return holds ? narrowBoth(right, left) : narrowBoth(without(left, right), without(right, left));
  case Op::Add:
    return narrowBoth(range - right, range - left);
  case Op::Sub:
    return narrowBoth(range + right, left - range);
  case Op::Mul:
    if (!second.isKnown() || second.value() <= 0 || !range.isFinite())
      return true;
    return narrowAt(first,
                    {-ir::applyOperation(ir::Op::FloorDiv, {}, -range.low, second.value()),
                     ir::applyOperation(ir::Op::FloorDiv, {}, range.high, second.value())},
                    depth);
  case Op::Slice:
  case Op::Signed: {
    // Among values less than a period apart, only one has these lowest bits.
    const Integer period = powerOfTwo(node.operation.count);
    if (node.operation.first != 0 || !left.isFinite() || left.high - range.low >= period ||
        range.high - left.low >= period)
      return true;
    return narrowAt(first, range, depth);
  }
  case Op::Ite:
    if (left.low == 1 || meet(this->range(third), range).isEmpty())
      return narrowBoth(Interval::of(1), range);
    if (left.high == 0 || meet(right, range).isEmpty())
      return narrowAt(first, Interval::of(0), depth) && narrowAt(third, range, depth);
    return true;
  default:
    return true;
  }
}

void Knowledge::join(const Knowledge &other) {
  if (ranges_ == other.ranges_)
    return;
  auto joined = std::make_shared<Ranges>();
  if (ranges_ && other.ranges_)
    for (const auto &[id, range] : *ranges_)
      if (const auto found = other.ranges_->find(id); found != other.ranges_->end())
        if (const Interval both = ir::join(range, found->second); both != terms_->range(Term::ofNode(id)))
          (*joined)[id] = both;
  ranges_ = joined->empty() ? nullptr : std::move(joined);
}

} // namespace unheap::bounded
