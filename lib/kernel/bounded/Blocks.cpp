#include "Blocks.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::bounded {

BlockId Blocks::add(const Block &block) {
  blocks_.push_back(block);
  return static_cast<BlockId>(blocks_.size());
}

void Blocks::noteDeath(BlockId id, Term guard) {
  Block &block = blocks_[id - 1];
  const auto next = static_cast<BlockId>(blocks_.size()) + 1;
  if (block.outlived != 0 && block.outlived != next) {
    laterDeaths_.emplace(id, std::pair(next, guard));
    return;
  }
  block.outlived = next;
  block.hasDied = terms_.either(block.hasDied, guard);
}

Term Blocks::wasDeadAt(BlockId earlier, BlockId later) const {
  if (earlier <= 0)
    return 0;
  Term dead = (*this)[earlier].outlived <= later ? (*this)[earlier].hasDied : 0;
  for (const auto &[id, death] : llvm::make_range(laterDeaths_.equal_range(earlier)))
    if (death.first <= later)
      dead = terms_.either(dead, death.second);
  return dead;
}

// ---- Where pointers point ----

Target Blocks::onlyTargetOf(const Value &pointer) {
  return {static_cast<BlockId>(pointer.block.value()), 1,
          pointer.block == 0 ? terms_.wrap(offsetType(), pointer.number) : pointer.number};
}

/// A block and an offset come from the same choices, but either may lack one that made no difference to it.
const Targets &Blocks::allTargetsOf(const Value &pointer) {
  if (const auto found = targets_.find(pointer); found != targets_.end())
    return found->second;
  if (pointer.block.isKnown())
    return targets_[pointer] = {onlyTargetOf(pointer)};

  const auto [base, summand] = terms_.split(pointer.number);
  const bool isBlockChoice = terms_.is(pointer.block, Op::Ite) && !terms_.isCondition(pointer.block);
  const Term condition = terms_.is(base, Op::Ite) && base > pointer.block ? terms_[base].operands[0]
                         : isBlockChoice                                  ? terms_[pointer.block].operands[0]
                                                                          : pointer.block;
  auto given = [&](Term term, bool holds) -> Term {
    if (term == condition || term == terms_.negate(condition))
      return (term == condition) == holds ? 1 : 0;
    return terms_.is(term, Op::Ite) && terms_[term].operands[0] == condition ? terms_[term].operands.at(holds ? 1 : 2)
                                                                             : term;
  };
  auto arm = [&, &offset = base, &rest = summand](bool holds) {
    return allTargetsOf({terms_.add(given(offset, holds), rest), given(pointer.block, holds)});
  };
  Targets targets = arm(true), others = arm(false);
  for (Target &target : targets) {
    auto *same = std::ranges::find(others, target.block, &Target::block);
    target.condition = terms_.ite(condition, target.condition, same != others.end() ? same->condition : 0);
    if (same != others.end()) {
      target.offset = terms_.ite(condition, target.offset, same->offset);
      others.erase(same);
    }
  }
  for (const Target &target : others)
    targets.push_back({target.block, terms_.ite(condition, 0, target.condition), target.offset});
  return targets_[pointer] = std::move(targets);
}

Targets Blocks::targetsOf(const Value &pointer, const Knowledge &knowledge) {
  if (pointer.block.isKnown())
    return {onlyTargetOf(pointer)};
  Targets targets;
  const Interval blocks = knowledge.range(pointer.block);
  for (const Target &target : allTargetsOf(pointer))
    if (const Term condition = knowledge.simplified(target.condition); condition != 0 && blocks.contains(target.block))
      targets.push_back({target.block, condition, knowledge.simplified(target.offset)});
  if (targets.size() == 1)
    targets.front().condition = 1;
  return targets;
}

Targets Blocks::objectsOf(const Value &pointer, const Knowledge &knowledge, int margin) {
  Targets targets = targetsOf(pointer, knowledge);
  const auto *numeric = std::ranges::find(targets, 0, &Target::block);
  if (exposed_.empty() || numeric == targets.end() || numeric->offset == 0)
    return targets;

  Target rest = *numeric;
  targets.erase(numeric);
  const Term address = terms_.slice(rest.offset, 0, pointerBits_);
  // An address that was computed from a block's own means that block, even once another has taken its place.
  const auto origin = placedBy_.find(terms_.split(address).first);
  for (BlockId id : origin != placedBy_.end() ? llvm::ArrayRef(origin->second) : llvm::ArrayRef(exposed_)) {
    const Term offset = terms_.sub(address, addressOf(id));
    Term isInside = terms_.both(terms_.atMost(0, offset), terms_.less(offset, terms_.add(sizeOf(id), margin)));
    if (origin == placedBy_.end() && id > 0)
      isInside = terms_.both(isInside, terms_.both((*this)[id].isAllocated, terms_.negate(wasDeadAt(id, INT64_MAX))));
    isInside = knowledge.simplified(isInside);
    if (id > 0 && isInside != 0) {
      targets.push_back({id, terms_.both(rest.condition, isInside), offset});
      rest.condition = terms_.both(rest.condition, terms_.negate(isInside));
    }
  }
  if (rest.condition != 0)
    targets.push_back(rest);
  return targets;
}

/// For different blocks, of which the first is the lower. Pointers into objects are equal for the causes that
/// `Allocate` names, and for no other.
Term Blocks::coincide(const Target &first, const Target &second, const Knowledge &knowledge) {
  Term cause = 1;
  if (first.block == 0 || second.block == 0) {
    const Target &number = first.block == 0 ? first : second, &other = first.block == 0 ? second : first;
    if (number.offset == 0 || (other.block > 0 && !llvm::is_contained(exposed_, other.block)))
      return 0;
  } else if (first.block < 0) {
    return 0;
  } else {
    auto adjoins = [&](const Target &left, const Target &right) {
      return terms_.both(terms_.equal(left.offset, sizeOf(left.block)), terms_.equal(right.offset, 0));
    };
    cause = terms_.either(wasDeadAt(first.block, second.block),
                          terms_.either(adjoins(first, second), adjoins(second, first)));
    if ((*this)[first.block].allocation->isLiteral && (*this)[second.block].allocation->isLiteral) {
      const Term shareEnd =
          terms_.equal(terms_.sub(sizeOf(first.block), first.offset), terms_.sub(sizeOf(second.block), second.offset));
      cause = terms_.either(cause, terms_.both(shareEnd, terms_.negate(terms_.equal(first.offset, second.offset))));
    }
    if (cause = knowledge.simplified(cause); cause == 0)
      return 0;
  }
  const Term address = addressOf(first);
  return terms_.both(cause, terms_.equal(address, addressOf(second)));
}

Term Blocks::areEqual(const Value &left, const Value &right, const Knowledge &knowledge) {
  Term equal = 0;
  const Targets others = targetsOf(right, knowledge);
  for (const Target &first : targetsOf(left, knowledge)) {
    for (const Target &second : others) {
      const Term meet = first.block == second.block  ? terms_.equal(first.offset, second.offset)
                        : first.block < second.block ? coincide(first, second, knowledge)
                                                     : coincide(second, first, knowledge);
      if (meet != 0)
        equal = terms_.either(equal, terms_.both(terms_.both(first.condition, second.condition), meet));
    }
  }
  return equal;
}

// ---- Addresses ----

Term Blocks::addressOf(BlockId id) {
  if (id == 0)
    return 0;
  const auto [entry, isNew] = addresses_.try_emplace(id);
  if (isNew) {
    const Integer alignment = id > 0 ? (*this)[id].alignment : 1;
    const Term symbol = terms_.symbol(ir::addressBits(pointerBits_) + 1 - terms_.width(alignment), false);
    entry->second = terms_.mul(symbol, alignment);
    placedBy_[symbol] = placedBy_[entry->second] = id;
  }
  return entry->second;
}

Term Blocks::addressOf(const Target &target) {
  return terms_.slice(terms_.add(addressOf(target.block), target.offset), 0, pointerBits_);
}

std::optional<Term> Blocks::knownAddress(BlockId id) const {
  const auto found = addresses_.find(id);
  return found != addresses_.end() ? std::optional(found->second) : std::nullopt;
}

Term Blocks::expose(const Value &value) {
  if (value.block == 0)
    return value.number;
  std::optional<Term> bits;
  for (const Target &target : Targets(allTargetsOf(value))) {
    if (target.block > 0 && !llvm::is_contained(exposed_, target.block))
      exposed_.push_back(target.block);
    bits = bits ? terms_.ite(target.condition, addressOf(target), *bits) : addressOf(target);
  }
  if (!bits->isKnown())
    exposures_.try_emplace(*bits, value);
  return *bits;
}

Value Blocks::pointerFrom(const Value &bits) {
  if (bits.block != 0)
    return bits;
  const auto found =
      exposures_.empty() ? exposures_.end() : exposures_.find(terms_.slice(bits.number, 0, pointerBits_));
  return found != exposures_.end() ? found->second : bits;
}

Term Blocks::offsetOf(const Value &pointer, const Knowledge &knowledge) {
  const Targets targets = targetsOf(pointer, knowledge);
  if (targets.empty() ||
      (targets.size() > 1 && !llvm::is_contained(llvm::map_range(targets, std::mem_fn(&Target::block)), 0)))
    return pointer.number;
  Term offset = targets.back().offset;
  for (const Target &target : llvm::drop_end(targets))
    offset = terms_.ite(target.condition, target.offset, offset);
  return offset;
}

Term Blocks::factsAbout(Term symbol, std::vector<BlockId> &placed) {
  const auto found = placedBy_.find(symbol);
  if (found == placedBy_.end())
    return 1;
  const BlockId id = found->second;
  auto exists = [&](BlockId block) { return block > 0 ? (*this)[block].isAllocated : 1; };
  auto endOf = [&](BlockId block) { return terms_.add(addressOf(block), sizeOf(block)); };
  auto isLiteral = [&](BlockId block) { return block > 0 && (*this)[block].allocation->isLiteral; };

  Term facts = terms_.both(terms_.atMost(ir::lowestAddress, addressOf(id)),
                           terms_.less(endOf(id), powerOfTwo(ir::addressBits(pointerBits_))));
  for (BlockId other : placed) {
    const Term areApart =
        isLiteral(id) && isLiteral(other)
            ? terms_.negate(terms_.equal(addressOf(id), addressOf(other)))
            : terms_.either(terms_.atMost(endOf(id), addressOf(other)), terms_.atMost(endOf(other), addressOf(id)));
    const Term areBothLive =
        terms_.both(exists(other), terms_.negate(wasDeadAt(std::min(id, other), std::max(id, other))));
    facts = terms_.both(facts, terms_.implies(areBothLive, areApart));
  }
  placed.push_back(id);
  return terms_.implies(exists(id), facts);
}

} // namespace unheap::bounded
