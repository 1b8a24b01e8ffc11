#include "unheap/kernel/separation/Path.h"

namespace unheap::separation {

void Path::require(const Expr &condition, const char *reason) const {
  if (!facts.entails(condition))
    alarm(reason);
}

bool Path::decide(const Expr &condition) {
  if (facts.entails(condition))
    return true;
  if (!facts.allows(condition))
    return false;
  if (!maySplit)
    alarm("the parts of a block lie in a known order");
  ++splits;
  world->pending.emplace_back(*this).facts.assume(!condition);
  facts.assume(condition);
  return true;
}

bool Path::constrain(const Expr &condition) {
  if (!facts.allows(condition))
    return false;
  facts.assume(condition);
  return true;
}

Value Path::freshValue(ir::Type type) {
  if (type.isPointer())
    return Value::at(freshAddress());
  return Value::integer(facts.fresh(type.sort == ir::Sort::Bool ? ir::Interval{0, 1} : ir::Interval::of(type)));
}

Expr Path::locate(Address address, Aspect aspect) {
  for (const auto &[knownAddress, knownAspect, term] : locations_)
    if (knownAddress == address && knownAspect == aspect)
      return term;
  return std::get<Expr>(locations_.emplace_back(address, aspect, facts.fresh()));
}

const Block *Path::find(Address address) const {
  auto constant = world->constants.find(address);
  return constant != world->constants.end() ? &constant->second : blockAt(address);
}

bool Path::equate(Value left, Value right) {
  auto isOwned = [&](const Value &value) {
    return value.kind != Value::Pointer || isStatic(value.address()) || blockAt(value.address()) != nullptr;
  };
  auto isFree = [&](const Value &value) { return !isOwned(value) && structureAt(value.address()) == nullptr; };
  if (left.kind == right.kind && left.base == right.base)
    return constrain(equal(left.term, right.term));
  if (!isFree(left))
    std::swap(left, right);
  if (!isFree(left))
    return !isOwned(left) || !isOwned(right);
  forEachValue(*this, [&](Value &value) {
    if (value.isAt(left.address()))
      value = right.moved(minus(value.term, left.term));
  });
  return true;
}

// The pairs wait among the ghosts, where each equation rewrites those that follow it.
bool Path::equateAll(llvm::ArrayRef<std::pair<Value, Value>> pairs) {
  for (const auto &[left, right] : llvm::reverse(pairs))
    ghosts.insert(ghosts.end(), {left, right});
  for (std::size_t left = pairs.size(); left > 0; --left) {
    if (!equate(ghosts[ghosts.size() - 2], ghosts.back()))
      return false;
    ghosts.resize(ghosts.size() - 2);
  }
  return true;
}

} // namespace unheap::separation
