#include "Knowledge.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

bool mentions(const Expr &expr, const Expr &variable) {
  if (expr.operands().empty())
    return expr == variable;
  bool found = false;
  forEachVariable(expr, [&](VarId id) { found |= id == variable.variable(); });
  return found;
}

bool mentions(const Place &place, const Expr &variable) {
  return mentions(place.address, variable) || (place.index && mentions(*place.index, variable));
}

} // namespace

Expr sameObject(const HeldObject &first, const HeldObject &second) {
  const Place &one = first.place, &other = second.place;
  if (one.region != other.region || one.index.has_value() != other.index.has_value() ||
      (first.isFresh && second.since < first.since) || (second.isFresh && first.since < second.since))
    return boolean(false);
  return equal(one.address, other.address) && (one.index ? equal(*one.index, *other.index) : boolean(true));
}

Expr Knowledge::canonical(const Expr &expr) const {
  auto originalOf = [&](VarId id) -> std::optional<Expr> {
    for (const auto &[copy, original] : copies_)
      if (copy.variable() == id)
        return original;
    return std::nullopt;
  };
  if (expr.isVariable())
    return originalOf(expr.variable()).value_or(expr);
  return expr.isConstant() || copies_.empty() ? expr : substitute(expr, originalOf);
}

void Knowledge::noteCopy(const Expr &copy, const Expr &original) {
  if (copies_.size() == copyLimit)
    copies_.erase(copies_.begin());
  copies_.emplace_back(copy, original);
}

HeldObject *Knowledge::find(const Place &place) {
  auto found = llvm::find_if(objects_, [&](const HeldObject &object) { return object.place == place; });
  return found == objects_.end() ? nullptr : &*found;
}

HeldObject &Knowledge::hold(HeldObject object) {
  if (objects_.size() == objectLimit) {
    flush(objects_.front());
    objects_.erase(objects_.begin());
  }
  return objects_.emplace_back(std::move(object));
}

void Knowledge::flush(HeldObject &object) {
  for (StoreId store : object.unseenStores)
    (*needed_)[store] = true;
  object.unseenStores.clear();
}

void Knowledge::forgetIf(llvm::function_ref<bool(const HeldObject &)> shouldForget) {
  std::erase_if(objects_, [&](HeldObject &object) {
    if (!shouldForget(object))
      return false;
    flush(object);
    return true;
  });
}

void Knowledge::forgetAll() {
  forgetIf([](const HeldObject &) { return true; });
  copies_.clear();
}

void Knowledge::retire(const Expr &variable, llvm::function_ref<Expr()> save) {
  std::erase_if(copies_, [&](const auto &entry) { return entry.first == variable; });
  auto heir = llvm::find_if(copies_, [&](const auto &entry) { return entry.second == variable; });
  if (heir != copies_.end()) {
    Expr copy = heir->first;
    copies_.erase(heir);
    rename(variable, copy);
  } else if (llvm::any_of(objects_,
                          [&](const HeldObject &held) { return llvm::is_contained(held.values, variable); })) {
    rename(variable, save());
  } else {
    forgetIf([&](const HeldObject &object) { return mentions(object.place, variable); });
  }
}

void Knowledge::rename(const Expr &variable, const Expr &heir) {
  auto update = [&](Expr &expr) {
    if (mentions(expr, variable))
      expr = substitute(expr, [&](VarId id) { return id == variable.variable() ? std::optional(heir) : std::nullopt; });
  };
  for (auto &entry : copies_)
    update(entry.second);
  for (HeldObject &object : objects_) {
    update(object.place.address);
    if (object.place.index)
      update(*object.place.index);
    llvm::for_each(object.values, update);
  }
}

void Knowledge::meet(Knowledge other, FieldJoiner joinField) {
  std::erase_if(copies_, [&](const auto &entry) { return !llvm::is_contained(other.copies_, entry); });
  forgetIf([&](const HeldObject &object) {
    const HeldObject *twin = other.find(object.place);
    return twin == nullptr || (!joinField && twin->values != object.values);
  });
  for (HeldObject &object : objects_) {
    HeldObject &twin = *other.find(object.place);
    for (std::size_t field = 0; field < object.values.size(); ++field)
      if (object.values[field] != twin.values[field])
        object.values[field] = joinField(object, field, twin.values[field]);
    for (StoreId store : std::exchange(twin.unseenStores, {}))
      if (!llvm::is_contained(object.unseenStores, store))
        object.unseenStores.push_back(store);
    object.isFresh = object.isFresh && twin.isFresh && object.since == twin.since;
    object.since = std::max(object.since, twin.since);
  }
  other.forgetAll();
}

} // namespace unheap::encode
