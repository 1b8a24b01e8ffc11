#include "Effects.h"

#include "EffectWalker.h"

namespace unheap::api {

bool Effects::frees(const Source &root) const {
  return llvm::any_of(freed, [&](const Source &each) { return each.isInside(root); });
}

bool Effects::freesBelow(const Source &root) const {
  return llvm::any_of(freed, [&](const Source &each) { return each.isBelow(root); });
}

bool Effects::changes(const Source &root) const {
  return frees(root) || freesBelow(root) ||
         llvm::any_of(writes, [&](const Cell &cell) { return cell.base.hasRootOf(root); });
}

bool Effects::touches(const Source &root) const {
  return changes(root) || llvm::any_of(reads, [&](const Cell &cell) { return cell.base.hasRootOf(root); });
}

bool Effects::readsEarly(const Source &root) const {
  return llvm::any_of(earlyReads, [&](const Cell &cell) { return cell.base.isInside(root); });
}

std::set<std::string> Effects::writtenMembers(const Source &root) const {
  std::set<std::string> members;
  for (const Cell &cell : writes)
    if (cell.base.isInside(root))
      members.insert(cell.member);
  return members;
}

bool Effects::links(const Source &holder, const Source &value) const {
  std::vector<Source> reached{holder};
  for (std::size_t next = 0; next < reached.size(); ++next)
    for (const auto &[cell, stored] : stores) {
      if (!cell.base.hasRootOf(reached[next]) || stored.isLoaded)
        continue;
      if (stored.hasRootOf(value))
        return true;
      if (stored.root == Source::Root::Fresh && !llvm::is_contained(reached, stored))
        reached.push_back(stored);
    }
  return false;
}

bool Effects::allocatesInto(const Source &holder) const {
  return llvm::any_of(stores, [&](const auto &store) {
    return store.first.base.hasRootOf(holder) && store.second.root == Source::Root::Fresh;
  });
}

bool Effects::mutates() const {
  return llvm::any_of(freed, std::mem_fn(&Source::isCallers)) ||
         llvm::any_of(writes, [](const Cell &cell) { return cell.base.isCallers(); });
}

const Effects &EffectAnalysis::of(const clang::FunctionDecl *definition) {
  constexpr unsigned mostRounds = 8;
  const auto [entry, isNew] = known_.try_emplace(definition);
  Effects &effects = entry->second;
  if (!isNew) {
    effects.repeats |= open_.contains(definition);
    return effects;
  }
  effects.parameters.resize(definition->getNumParams());
  open_.insert(definition);
  EffectWalker walker(*this, definition);
  for (unsigned round = 0; round < mostRounds; ++round)
    if (Effects found = walker.walk(effects); std::exchange(effects, found) == found && walker.isSettled())
      break;
  open_.erase(definition);
  return effects;
}

std::string keyOf(const clang::RecordDecl *record) {
  const clang::TypedefNameDecl *alias = record->getTypedefNameForAnonDecl();
  return alias ? alias->getNameAsString() : record->getKindName().str() + " " + record->getNameAsString();
}

std::string keyOf(const clang::FieldDecl *field) { return keyOf(field->getParent()) + "." + field->getNameAsString(); }

} // namespace unheap::api
