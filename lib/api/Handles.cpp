// The arguments and results that are handles.
#include "Planner.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::api {
namespace {

using Fate = Argument::Fate;

Pattern successOf(const Entry &entry) {
  const Effects &effects = *entry.effects;
  const clang::QualType type = entry.declaration->getReturnType();
  const std::string result = Pattern::hole(0);
  if (type->isPointerType())
    return Pattern(effects.result.empty() ? "" : result + " != NULL");
  if (!type->isIntegerType())
    return {};
  if (effects.success)
    return Pattern(effects.constantResults == std::set{*effects.success}
                       ? ""
                       : result + " == " + std::to_string(*effects.success));
  return Pattern(effects.constantResults.size() == 1 && *effects.constantResults.begin() < 0 &&
                         type->isSignedIntegerType()
                     ? result + " >= 0"
                     : "");
}

} // namespace

std::size_t Planner::handleFor(const Family &family, Handle::Kind kind) {
  const auto [entry, isNew] = handles_.try_emplace({&family, kind}, module_.handles.size());
  if (!isNew)
    return entry->second;
  if (kind == Handle::Kind::Statics) {
    module_.handles.push_back(
        {kind, "the module's own state", header_.declarator(header_.context().IntTy), {"is_set_up"}});
  } else {
    const Pattern declarator = header_.declarator(family.pointer);
    const bool isInChain = kind == Handle::Kind::Cursor && family.kind != Family::Kind::Cursor;
    module_.handles.push_back({kind,
                               llvm::StringRef(declarator.filled("")).rtrim().str(),
                               declarator,
                               {isInChain ? "position" : family.name}});
  }
  return entry->second;
}

/// In `remove(list, node)`, the two may have one type although the second is a part of the first.
bool Planner::isElementOfEarlier(const Draft &draft, unsigned index, const Family &family) const {
  const Entry &entry = draft.entry;
  const auto isSame = [&](unsigned other) { return roles_.familyOf(roles_.parameter(entry, other)) == &family; };
  if (!family.isChain || llvm::none_of(llvm::seq(index), isSame) ||
      roles_.parameter(entry, index).passing != Argument::Passing::Itself)
    return false;
  return entry.effects->parameters[index].isSearchedFor ||
         (entry.effects->frees(Source::parameter(index)) && !entry.effects->freesBelow(Source::parameter(index)));
}

Argument Planner::handleArgument(Draft &draft, unsigned index, const Family &family) {
  const Entry &entry = draft.entry;
  const Effects &effects = *entry.effects;
  const Source root = Source::parameter(index);
  Argument argument{.kind = Argument::Kind::Handle, .passing = roles_.parameter(entry, index).passing};
  const bool isByAddress = argument.passing == Argument::Passing::Address;
  const bool isOutput = isByAddress && !effects.readsEarly(root) && effects.changes(root);
  if (family.kind == Family::Kind::Cursor || isElementOfEarlier(draft, index, family) ||
      (isOutput && !roles_.createsThrough(entry, index))) {
    argument.slot = nextSlot(draft, handleFor(family, Handle::Kind::Cursor));
    argument.fate = isOutput ? Fate::Created : Fate::Used;
    return argument;
  }
  argument.slot =
      nextSlot(draft, handleFor(family, family.kind == Family::Kind::Held ? Handle::Kind::Held : Handle::Kind::Owned));
  if (family.initialisers.contains(&entry) && !effects.readsEarly(root) && effects.changes(root))
    argument.fate = Fate::Initialised;
  else if (isOutput)
    argument.fate = Fate::Created;
  else if (family.finalisers.contains(&entry))
    argument.fate = family.initialisers.empty() && family.kind == Family::Kind::Owned ? Fate::Taken : Fate::Finalised;
  else if (roles_.destroys(entry, index) && !(isByAddress && family.isChain))
    argument.fate = Fate::Taken;
  else if (isByAddress && effects.changes(root))
    argument.fate = Fate::Replaced;
  argument.mayBeNull = family.isChain && argument.passing != Argument::Passing::Contents &&
                       (!family.hasCreator || isByAddress || effects.parameters[index].isTested);
  return argument;
}

/// A handle that is stored in another is either a part of that one from now on, or must outlive it.
void Planner::linkHandles(Draft &draft) {
  const Entry &entry = draft.entry;
  Operation &operation = draft.operation;
  for (auto [index, argument] : llvm::enumerate(operation.arguments)) {
    if (argument.kind != Argument::Kind::Handle || (argument.fate != Fate::Used && argument.fate != Fate::Replaced) ||
        module_.handles[argument.slot.handle].kind == Handle::Kind::Cursor || roles_.replacedBy(entry) == index)
      continue;
    const Source own = Source::parameter(index);
    const auto isPointedInto = [&](const Source &holder) {
      return entry.effects->links(holder, own) || llvm::any_of(entry.effects->stores, [&](const auto &store) {
               return store.first.base.hasRootOf(holder) && store.second.isBelow(own) &&
                      roles_.isFreed(store.second.member) && !roles_.isFreed(store.first.name);
             });
    };
    const Fate stored = argument.passing == Argument::Passing::Itself ? fateOf(entry, index) : Fate::Used;
    std::vector<std::size_t> dependents;
    if (operation.result.makesHandle() && llvm::any_of(entry.effects->result, isPointedInto))
      dependents.push_back(operation.result.slot.handle);
    bool isInOldHandle = false, isInItsLike = false;
    for (auto [other, holder] : llvm::enumerate(operation.arguments)) {
      if (other == index || holder.kind != Argument::Kind::Handle || !isPointedInto(Source::parameter(other)))
        continue;
      if (holder.makesHandle())
        dependents.push_back(holder.slot.handle);
      isInOldHandle |= !holder.makesHandle() && entry.effects->links(Source::parameter(other), own);
      isInItsLike |= holder.slot.handle == argument.slot.handle;
    }
    const bool hasOwnMembers = llvm::any_of(entry.effects->stores, [&](const auto &store) {
      return store.second.isInside(own) && !store.second.member.empty();
    });
    const bool isReturned = operation.result.fate == Result::Fate::Replaces &&
                            operation.result.slot.handle == argument.slot.handle && entry.effects->result.contains(own);
    if (isReturned || (stored == Fate::Stored && !hasOwnMembers)) {
      argument.fate = isReturned || isInItsLike ? Fate::Taken : Fate::Stored;
      continue;
    }
    if (isInOldHandle && !hasOwnMembers)
      throw Uncallable{"it leaves a pointer to " + entry.describe(index) + " in another handle, which never frees it"};
    for (const std::size_t dependent : dependents)
      if (dependent != argument.slot.handle)
        module_.handles[dependent].owners.insert(argument.slot.handle);
  }
}

void Planner::addStatics(Draft &draft) {
  const Family &statics = roles_.statics();
  const bool isFinaliser = statics.finalisers.contains(&draft.entry);
  if (statics.initialisers.empty() ? !isFinaliser : !draft.entry.effects->touches(Source::statics()))
    return;
  draft.operation.arguments.push_back({.kind = Argument::Kind::Handle,
                                       .passing = Argument::Passing::Nothing,
                                       .fate = statics.initialisers.contains(&draft.entry) ? Fate::Initialised
                                               : isFinaliser                               ? Fate::Taken
                                                                                           : Fate::Used,
                                       .slot = {handleFor(statics, Handle::Kind::Statics)},
                                       .mayBeNull = statics.initialisers.empty()});
}

void Planner::planHandleResult(Draft &draft, const Family &family) {
  const Entry &entry = draft.entry;
  const Effects &effects = *entry.effects;
  Result &result = draft.operation.result;
  const auto own = [&] {
    return handleFor(family, family.kind == Family::Kind::Held ? Handle::Kind::Held : Handle::Kind::Owned);
  };
  const bool isPartOfChain = family.isChain && !returnsFresh(effects);
  if (roles_.result(entry).passing == Argument::Passing::Contents) {
    if (family.kind == Family::Kind::Cursor || llvm::all_of(effects.result, std::mem_fn(&Source::isCallers)))
      return;
    result.fate = Result::Fate::Copied;
    result.slot = nextSlot(draft, own());
  } else if (const std::optional<unsigned> replaced = roles_.replacedBy(entry);
             replaced && family.kind == Family::Kind::Owned) {
    result.fate = Result::Fate::Replaces;
    result.slot = draft.operation.arguments[*replaced].slot;
    result.mayBeNull = family.isChain;
  } else if (family.kind != Family::Kind::Cursor && roles_.handsOver(entry, effects.result)) {
    result.fate = isPartOfChain ? Result::Fate::Freed : Result::Fate::Created;
    result.slot = isPartOfChain ? Slot() : nextSlot(draft, own());
  } else if (llvm::any_of(effects.result, [](const Source &each) { return each != Source::parameter(each.number); })) {
    result.fate = Result::Fate::Cursor;
    result.slot = {handleFor(family, Handle::Kind::Cursor)};
  }
}

void Planner::planResult(Draft &draft) {
  const Entry &entry = draft.entry;
  const Effects &effects = *entry.effects;
  Operation &operation = draft.operation;
  const clang::QualType type = entry.declaration->getReturnType();
  operation.result = {.declarator = header_.declarator(type), .success = successOf(entry)};
  if (!operation.result.success.empty() && llvm::any_of(operation.arguments, [](const Argument &each) {
        return each.fate == Fate::Stored || each.fate == Fate::Initialised;
      }))
    values_.assume(entry.prototype.name + " has done its work only if " +
                   operation.result.success.filled("its result"));
  for (const unsigned index : llvm::seq(entry.arity())) {
    const Family *counted = roles_.familyOf(roles_.parameter(entry, index));
    if (counted && entry.arity() == 1 && llvm::any_of(effects.increments, [&](const Cell &cell) {
          return cell.base.isInside(Source::parameter(index)) && counted->counters.contains(cell.member);
        })) {
      operation.result.fate = Result::Fate::Shared;
      operation.result.slot = nextSlot(draft, operation.arguments[index].slot.handle);
      return;
    }
  }
  const Family *family = roles_.familyOf(roles_.result(entry));
  if (family && family->kind != Family::Kind::Data && family->kind != Family::Kind::Element)
    return planHandleResult(draft, *family);

  const auto holdsBlocks = [&](const Source &each) { return !each.isCallers() && effects.allocatesInto(each); };
  const bool isElement = family && family->kind == Family::Kind::Element && type->isPointerType();
  const bool isNew = returnsFresh(effects) && llvm::none_of(effects.result, [&](const Source &each) {
                       return each.root == Source::Root::Statics || effects.links(Source::statics(), each);
                     });
  if (isElement ? effects.mutates()
                : type->isPointerType() && roles_.handsOver(entry, effects.result) && (isNew || !returnsFresh(effects)))
    operation.result.fate = Result::Fate::Freed;
  const auto mayDangle = [&](const Source &each) {
    return each.root == Source::Root::Local || effects.freed.contains(each);
  };
  if (operation.result.fate == Result::Fate::Ignored && type->isPointerType() &&
      type->getPointeeType()->isArithmeticType() && llvm::any_of(effects.result, mayDangle))
    operation.result.fate = Result::Fate::Read;
  operation.drains = isElement && effects.mutates() && entry.arity() == 1;
  if ((operation.result.fate == Result::Fate::Freed || type->isRecordType()) &&
      llvm::any_of(effects.result, holdsBlocks))
    throw Uncallable{"its result holds further blocks, and the driver knows no function that releases them"};
}

} // namespace unheap::api
