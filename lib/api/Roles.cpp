#include "Roles.h"

namespace unheap::api {
namespace {

using Passing = Argument::Passing;

/// The number of a parameter, or for the module's own variables this.
constexpr unsigned staticsIndex = UINT_MAX;
Source rootFor(unsigned index) { return index == staticsIndex ? Source::statics() : Source::parameter(index); }

bool isKeptByParameter(const Entry &entry, const Source &block) {
  return llvm::any_of(llvm::seq(entry.arity()),
                      [&](unsigned index) { return entry.effects->links(Source::parameter(index), block); });
}

bool leadsToItsLike(const clang::RecordDecl *record) {
  return record && llvm::any_of(record->fields(), [&](const clang::FieldDecl *field) {
           const clang::QualType pointee = field->getType()->getBaseElementTypeUnsafe()->getPointeeType();
           return !pointee.isNull() && pointee->getAsRecordDecl() == record;
         });
}

/// Whether the function takes nothing else but callbacks, such as one that frees each element.
bool takesOnly(const Entry &entry, unsigned index) {
  return llvm::all_of(llvm::seq(entry.arity()),
                      [&](unsigned other) { return other == index || entry.typeOf(other)->isFunctionPointerType(); });
}

bool covers(const std::set<std::string> &members, const std::set<std::string> &others) {
  return members.contains("") || std::ranges::includes(members, others);
}

} // namespace

bool returnsFresh(const Effects &effects) {
  return llvm::any_of(effects.result, [](const Source &source) { return source.root == Source::Root::Fresh; });
}

std::set<std::string> keepersOf(const Entry &entry, unsigned index) {
  std::set<std::string> cells;
  const Source own = Source::parameter(index);
  for (const auto &[cell, stored] : entry.effects->stores)
    if (stored.isInside(own) && !cell.base.hasRootOf(own) &&
        (cell.base.root != Source::Root::Local || entry.effects->result.contains(cell.base)))
      cells.insert(cell.name);
  return cells;
}

Roles::Roles(const Header &header, llvm::ArrayRef<Entry> entries) : header_(header), entries_(entries) {
  for (const Entry &entry : entries) {
    for (const Source &freed : entry.effects->freed)
      if (freed.isLoaded && !freed.member.empty())
        freedCells_.insert(freed.member);
    for (const Cell &cell : llvm::concat<const Cell>(entry.effects->reads, entry.effects->writes))
      if (cell.base.isLoaded && !cell.base.member.empty())
        followedCells_.insert(cell.base.member);
    if (entry.declaration->getReturnType()->isVoidPointerType() && handsOver(entry, entry.effects->result) &&
        entry.effects->resultPointee)
      behindVoid_ = entry.effects->resultPointee;
  }
  std::map<std::string, std::vector<Use>> uses;
  for (const Entry &entry : entries)
    for (unsigned index = 0; index < entry.arity(); ++index) {
      const Reference reference = parameter(entry, index);
      if (reference.key.empty())
        continue;
      uses[reference.key].emplace_back(&entry, index);
      Family &family =
          families_.try_emplace(reference.key, Family{.pointer = reference.pointer, .name = entry.nameOf(index)})
              .first->second;
      clang::QualType defined = entry.definition->getParamDecl(index)->getType();
      while (defined->isPointerType())
        defined = defined->getPointeeType();
      if (const clang::RecordDecl *record = defined->getAsRecordDecl(); record && record->getDefinition())
        family.record = record->getDefinition();
    }
  for (auto &[key, family] : families_)
    classify(key, family, uses[key]);
  classifyStatics();
}

Reference Roles::referenceTo(clang::QualType type, const clang::Type *castTo) const {
  const clang::ASTContext &context = header_.context();
  const auto isOpaque = [](clang::QualType pointer) {
    return pointer->isPointerType() && (pointer->isVoidPointerType() || pointer->getPointeeType()->isCharType());
  };
  if (const clang::RecordDecl *record = type->getAsRecordDecl())
    return {keyOf(record), Passing::Contents, context.getPointerType(type.getUnqualifiedType())};
  if (!type->isPointerType())
    return {};
  const clang::QualType pointee = type->getPointeeType();
  if (const clang::RecordDecl *record = pointee->getAsRecordDecl())
    return {keyOf(record), Passing::Itself,
            pointee.hasQualifiers() ? context.getPointerType(pointee.getUnqualifiedType()) : type};
  if (const auto *alias = type->getAs<clang::TypedefType>(); alias && isOpaque(type))
    return {"typedef " + alias->getDecl()->getNameAsString(), Passing::Itself, type};
  if (type->isVoidPointerType() && castTo && castTo->isRecordType())
    return {keyOf(castTo->getAsRecordDecl()), Passing::Itself, context.VoidPtrTy};
  Reference inner = pointee->isPointerType() ? referenceTo(pointee, nullptr) : Reference();
  inner.key = inner.passing == Passing::Itself ? inner.key : "";
  inner.passing = Passing::Address;
  return inner;
}

Reference Roles::parameter(const Entry &entry, unsigned index) const {
  const Usage &usage = entry.effects->parameters[index];
  const bool isOnlyFreed = !usage.pointee && entry.effects->frees(Source::parameter(index));
  const Reference reference = referenceTo(entry.typeOf(index), isOnlyFreed ? behindVoid_ : usage.pointee);
  return reference.passing == Passing::Address && usage.isIndexed ? Reference() : reference;
}

Reference Roles::result(const Entry &entry) const {
  const Reference reference = referenceTo(entry.declaration->getReturnType(), entry.effects->resultPointee);
  return reference.passing == Passing::Address ? Reference() : reference;
}

const Family *Roles::familyOf(const Reference &reference) const {
  const auto found = families_.find(reference.key);
  return found == families_.end() ? nullptr : &found->second;
}

std::optional<unsigned> Roles::replacedBy(const Entry &entry) const {
  const Reference returned = result(entry);
  const Effects &effects = *entry.effects;
  for (unsigned index = 0; index < entry.arity() && returned.passing == Passing::Itself; ++index) {
    const Reference taken = parameter(entry, index);
    const Source root = Source::parameter(index);
    if (taken.key.empty() || taken.key != returned.key)
      continue;
    if (taken.passing != Passing::Itself)
      break;
    const auto holdsIt = [&](const Source &each) {
      return each.root == Source::Root::Fresh ? effects.links(each, root) || effects.frees(root)
                                              : each.hasRootOf(root) && effects.changes(root);
    };
    const bool returnsNewPart = llvm::all_of(effects.result, [&](const Source &each) {
      return each.root == Source::Root::Fresh && effects.links(root, each);
    });
    if (llvm::any_of(effects.result, holdsIt) && !returnsNewPart)
      return index;
  }
  return std::nullopt;
}

bool Roles::createsThrough(const Entry &entry, unsigned index) const {
  const Source root = Source::parameter(index);
  const auto isGiven = [&](const Source &stored) {
    if (stored.root != Source::Root::Fresh)
      return handsOver(entry, {stored});
    return llvm::none_of(llvm::seq(entry.arity()), [&](unsigned other) {
      return other != index && entry.effects->links(Source::parameter(other), stored);
    });
  };
  return !entry.effects->readsEarly(root) && llvm::any_of(entry.effects->stores, [&](const auto &store) {
    return store.first.base.isInside(root) && isGiven(store.second);
  });
}

bool Roles::destroys(const Entry &entry, unsigned index) const {
  const Source root = Source::parameter(index);
  const Passing passing = parameter(entry, index).passing;
  if (passing == Passing::Address)
    return entry.effects->freed.contains({Source::Root::Parameter, index, true}) && takesOnly(entry, index) &&
           !entry.effects->allocatesInto(root);
  return passing == Passing::Itself && entry.effects->frees(root) && replacedBy(entry) != index;
}

bool Roles::handsOver(const Entry &entry, const Sources &pointers) const {
  const Effects &effects = *entry.effects;
  const auto isNew = [&](const Source &each) {
    return each.root == Source::Root::Fresh && !isKeptByParameter(entry, each);
  };
  const auto isTakenOut = [&](const Source &each) {
    const auto isFrom = [&](const Source &freed) { return freed.isLoaded && freed.member == each.member; };
    const auto overwrites = [&](const Cell &cell) { return cell.name == each.member; };
    return each.isLoaded && isFreed(each.member) && llvm::none_of(effects.freed, isFrom) &&
           (!effects.freed.empty() || !effects.decrements.empty() || llvm::any_of(effects.writes, overwrites));
  };
  const auto isKept = [&](const Source &each) { return each.root == Source::Root::Fresh && !isNew(each); };
  return llvm::none_of(pointers, isKept) && (llvm::any_of(pointers, isNew) || llvm::any_of(pointers, isTakenOut));
}

/// Whether the function stores the parameter in a handle of another type that is already there.
bool Roles::isLinkedIn(const Use &use) const {
  const auto &[entry, index] = use;
  const Source own = Source::parameter(index);
  return (entry->effects->readsEarly(Source::statics()) && entry->effects->links(Source::statics(), own)) ||
         llvm::any_of(llvm::seq(entry->arity()), [&](unsigned other) {
           const Source holder = Source::parameter(other);
           return parameter(*use.first, other).key != parameter(*use.first, use.second).key &&
                  use.first->effects->readsEarly(holder) && use.first->effects->links(holder, own);
         });
}

void Roles::classify(const std::string &key, Family &family, const std::vector<Use> &uses) {
  bool isReplaced = false, isReturned = false, isCopied = false, isState = false, isRead = false;
  for (const Entry &entry : entries_) {
    const Reference returned = result(entry);
    if (returned.key != key)
      continue;
    const bool replaces = replacedBy(entry).has_value();
    const bool isFresh = returnsFresh(*entry.effects);
    isCopied |= returned.passing == Passing::Contents;
    isReplaced |= replaces && (isFresh || entry.effects->allocatesInto(Source::parameter(*replacedBy(entry))));
    isReturned |= returned.passing == Passing::Itself && llvm::any_of(entry.effects->result, [](const Source &each) {
                    return each.isLoaded || each.root != Source::Root::Parameter;
                  });
    family.hasCreator |= returned.passing == Passing::Itself && !replaces && isFresh &&
                         handsOver(entry, entry.effects->result) &&
                         llvm::none_of(uses, [&](const Use &use) { return use.first == &entry; });
  }
  for (const auto &[entry, index] : uses) {
    const Effects &effects = *entry->effects;
    const Source root = Source::parameter(index);
    const bool isFilled = parameter(*entry, index).passing == Passing::Address && effects.allocatesInto(root);
    family.hasCreator |= isFilled && createsThrough(*entry, index);
    isReplaced |= isFilled && effects.readsEarly(root);
    isRead |= effects.readsEarly(root);
    isState |= effects.readsEarly(root) && effects.changes(root) && !effects.parameters[index].isIndexed;
    if (destroys(*entry, index))
      for (const Cell &cell : effects.decrements)
        if (cell.base.isInside(root) && !effects.repeats)
          family.counters.insert(cell.member);
  }
  family.isChain = isReplaced && (leadsToItsLike(family.record) || !family.hasCreator);
  const clang::QualType pointee = family.pointer->getPointeeType();
  const bool isComplete = pointee->isRecordType() && !pointee->isIncompleteType();
  const bool isLinked = llvm::any_of(uses, [&](const Use &use) { return isLinkedIn(use); });
  const bool hasPointers = isComplete && llvm::any_of(pointee->getAsRecordDecl()->fields(),
                                                      [](auto *field) { return field->getType()->isPointerType(); });
  if (isComplete && !family.isChain)
    findInitialisers(family, uses);
  if (family.hasCreator || (isReplaced && family.initialisers.empty()))
    family.kind = Family::Kind::Owned;
  else if (isComplete && isLinked && (family.initialisers.empty() || leadsToItsLike(family.record)))
    family.kind = Family::Kind::Element;
  else if (isReturned && family.initialisers.empty() && (pointee->isRecordType() || isState))
    family.kind = isComplete && !isState && !hasPointers ? Family::Kind::Data : Family::Kind::Cursor;
  else if (isComplete && (isState || (hasPointers && isRead && (isCopied || !family.initialisers.empty()))))
    family.kind = Family::Kind::Held;
  if (family.kind == Family::Kind::Owned || family.kind == Family::Kind::Held)
    findFinalisers(family, uses);
}

/// An initialiser writes the struct without reading it, and no other function writes more of it that way.
void Roles::findInitialisers(Family &family, const std::vector<Use> &uses) const {
  std::set<std::string> all, pointers;
  for (const clang::FieldDecl *field : family.pointer->getPointeeType()->getAsRecordDecl()->fields()) {
    if (!field->getType()->isArrayType())
      all.insert(keyOf(field));
    if (field->getType()->isPointerType())
      pointers.insert(keyOf(field));
  }
  // A header starts with its initialiser, which counts even if it forgets a member.
  const auto isFirst = [&](const Entry *entry) { return !family.hasCreator && entry == uses.front().first; };
  std::vector<std::pair<Use, std::set<std::string>>> writers;
  for (const auto &[entry, index] : uses) {
    const Source root = Source::parameter(index);
    std::set<std::string> written = entry->effects->writtenMembers(root);
    if (written.contains(""))
      written = all;
    const bool isEnough = family.hasCreator
                              ? covers(written, pointers) && 2 * written.size() > all.size()
                              : 2 * written.size() >= all.size() ||
                                    llvm::any_of(pointers, [&](auto &each) { return written.contains(each); });
    if (!written.empty() && (isEnough || isFirst(entry)) && parameter(*entry, index).passing == Passing::Itself &&
        !entry->effects->readsEarly(root) && !entry->effects->frees(root))
      writers.emplace_back(Use{entry, index}, std::move(written));
  }
  bool hasPlainOne = false;
  for (const auto &[use, written] : writers) {
    const auto &[entry, index] = use;
    const bool isPlain = entry->arity() == 1 && !entry->effects->allocatesInto(Source::parameter(index));
    const std::set<std::string> &own = written;
    const bool isOutdone =
        llvm::any_of(writers, [&](const auto &other) { return other.second != own && covers(other.second, own); });
    // Of two that do the same, the second one resets a struct that is in use.
    const bool isCalledByCreator = llvm::any_of(entries_, [&, callee = entry->definition](const Entry &other) {
      return returnsFresh(*other.effects) && other.effects->callees.contains(callee);
    });
    if ((!isOutdone || isFirst(entry) || entry->effects->allocatesInto(Source::parameter(index))) &&
        !(isPlain && (hasPlainOne || (family.hasCreator && !isCalledByCreator && own != all)))) {
      family.initialisers.insert(entry);
      hasPlainOne = true;
    }
  }
}

/// A finaliser takes only the handle, and frees the most of what that holds.
void Roles::findFinalisers(Family &family, const std::vector<Use> &uses) const {
  const bool isStatics = &family == &statics_;
  const auto endsIt = [&](const Use &use) {
    return !isStatics && destroys(*use.first, use.second) && takesOnly(*use.first, use.second) &&
           (!family.isChain || parameter(*use.first, use.second).passing == Passing::Itself);
  };
  if (family.initialisers.empty() && llvm::any_of(uses, endsIt))
    return;
  // What an iterator frees is its container's.
  const auto pointsIntoAnother = [&](const Use &use) {
    return family.initialisers.contains(use.first) && llvm::any_of(llvm::seq(use.first->arity()), [&](unsigned other) {
             const Family *container = familyOf(parameter(*use.first, other));
             return container != nullptr && container != &family &&
                    container->pointer->getPointeeType()->isRecordType();
           });
  };
  if (!isStatics && llvm::any_of(uses, pointsIntoAnother) && llvm::none_of(uses, [](const Use &use) {
        return use.first->effects->allocatesInto(Source::parameter(use.second));
      }))
    return;
  using Rank = std::tuple<std::size_t, bool, bool, int>;
  std::map<const Entry *, std::pair<Rank, std::set<std::string>>> candidates;
  for (const auto &[entry, index] : uses) {
    const Effects &effects = *entry->effects;
    const Source root = rootFor(index);
    const clang::QualType returned = entry->declaration->getReturnType();
    const bool doesNothing = !isStatics && returned->isVoidType() && !effects.touches(root) && effects.callees.empty();
    if (!takesOnly(*entry, index) || returned->isPointerType() || effects.frees(root) || effects.allocatesInto(root) ||
        family.initialisers.contains(entry) || (!effects.freesBelow(root) && !doesNothing))
      continue;
    // Without a loop, what moves on to the next node only takes one out.
    const auto movesOn = [&](const auto &store) {
      return store.first.base.isInside(root) && store.second.isBelow(root);
    };
    if (!effects.repeats && llvm::any_of(effects.stores, movesOn))
      continue;
    const std::set<std::string> written = effects.writtenMembers(root);
    const auto cells = llvm::count_if(effects.freed, [&](const Source &each) { return each.isBelow(root); });
    candidates[entry] = {{doesNothing ? SIZE_MAX : cells, effects.repeats, returned->isVoidType(),
                          written.contains("") ? INT_MIN : -static_cast<int>(written.size())},
                         written};
  }
  const Entry *best = nullptr;
  for (const auto &[entry, candidate] : candidates)
    if (!best || candidate.first >= candidates[best].first)
      best = entry;
  for (const auto &[entry, candidate] : candidates) {
    const std::set<std::string> &written = candidate.second;
    if (entry != best && (!written.empty() || std::get<1>(candidate.first) != std::get<1>(candidates[best].first)))
      continue;
    family.finalisers.insert(entry);
    const auto leavesTheSame = [&](const Use &use) {
      const Source root = rootFor(use.second);
      const std::set<std::string> set = use.first->effects->writtenMembers(root);
      const std::size_t count =
          set.contains("") && family.record ? llvm::range_size(family.record->fields()) : set.size();
      return family.initialisers.contains(use.first) && use.first->arity() <= 1 &&
             !use.first->effects->allocatesInto(root) && (written.contains("") || 2 * written.size() > count);
    };
    if (llvm::any_of(uses, leavesTheSame) || (family.initialisers.empty() && !family.hasCreator && !written.empty()))
      family.clearers.insert(entry);
  }
}

void Roles::classifyStatics() {
  std::vector<Use> uses;
  for (const Entry &entry : entries_) {
    uses.emplace_back(&entry, staticsIndex);
    if (entry.effects->allocatesInto(Source::statics()) && !entry.effects->readsEarly(Source::statics()) &&
        !entry.declaration->getReturnType()->isPointerType())
      statics_.initialisers.insert(&entry);
  }
  findFinalisers(statics_, uses);
}

} // namespace unheap::api
