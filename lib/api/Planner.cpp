#include "Planner.h"

#include "annotations/Preconditions.h"

namespace unheap::api {

void Planner::plan() {
  for (const Entry &entry : entries_) {
    module_.hasState |= entry.effects->changes(Source::statics());
    try {
      add(entry);
    } catch (const Uncallable &obstacle) {
      module_.omissions.push_back({entry.prototype, obstacle.reason});
    }
  }
  dropUnreachable();
  tieLoans();
  nameVariables();
  describeLimits();
}

void Planner::add(const Entry &entry) {
  Draft draft{entry, {.prototype = entry.prototype, .mutates = entry.effects->mutates()}};
  Operation &operation = draft.operation;
  addPreconditions(draft);
  for (const unsigned index : llvm::seq(entry.arity())) {
    const Family *family = roles_.familyOf(roles_.parameter(entry, index));
    const bool isHandle = family && family->kind != Family::Kind::Data && family->kind != Family::Kind::Element;
    operation.parameters.push_back(entry.nameOf(index));
    operation.arguments.push_back(isHandle ? handleArgument(draft, index, *family) : plainArgument(draft, index));
  }
  planResult(draft);
  linkHandles(draft);
  addStatics(draft);
  addCandidates(entry, operation);
  module_.operations.push_back(operation);

  for (const unsigned index : llvm::seq(entry.arity())) {
    const Family *family = roles_.familyOf(roles_.parameter(entry, index));
    if (!family || !operation.arguments[index].endsHandle())
      continue;
    // What leaves the handle as new may also be called in the middle of its life.
    if (family->clearers.contains(&entry)) {
      operation.arguments[index].fate = family->isChain ? Argument::Fate::Replaced : Argument::Fate::Used;
      module_.operations.push_back(operation);
    } else if (family->finalisers.contains(&entry)) {
      values_.assume("nothing uses " + entry.describe(index) + " after " + entry.prototype.name);
    }
  }
}

void Planner::addPreconditions(Draft &draft) {
  for (const frontend::Annotation *each : frontend::preconditionsOf(linker_, draft.entry.definition)) {
    if (each->condition.guard.text() == "0")
      throw Uncallable{"its precondition is false"};
    header_.reveal(each->test->getBody(), module_.declarations);
    draft.operation.conditions.push_back(each->condition.guard);
    // A plain `\valid(p)` says nothing of what follows the first element.
    for (const auto &[index, extent] : each->condition.extents)
      if (extent.text() != "1")
        draft.extents[index] = extent;
  }
}

void Planner::addCandidates(const Entry &entry, Operation &operation) {
  std::vector<std::string> quantities;
  const auto offer = [&](const std::string &condition, bool isUpperBound = false) {
    operation.candidates.push_back({Pattern(condition), isUpperBound});
  };
  for (const unsigned index : llvm::seq(entry.arity())) {
    const Argument &argument = operation.arguments[index];
    const std::string name = Pattern::hole(index);
    if (argument.kind != Argument::Kind::Handle || argument.makesHandle())
      continue;
    const Reference reference = roles_.parameter(entry, index);
    if (argument.mayBeNull)
      offer((reference.passing == Argument::Passing::Address ? "*" : "") + name + " != NULL");
    if (argument.mayBeNull || reference.passing != Argument::Passing::Itself)
      continue;
    std::vector<std::string> own;
    for (const Entry &getter : entries_)
      if (&getter != &entry && getter.arity() == 1 && getter.declaration->getReturnType()->isIntegerType() &&
          roles_.parameter(getter, 0).key == reference.key &&
          roles_.parameter(getter, 0).passing == reference.passing && !getter.effects->mutates() &&
          !getter.effects->callsBack && frontend::preconditionsOf(linker_, getter.definition).empty()) {
        const std::string call = getter.prototype.name + "(" + name + ")";
        if (getter.declaration->getReturnType()->isBooleanType())
          offer(call);
        else
          own.push_back(call);
        offer("!" + call);
      }
    try {
      const clang::RecordDecl *record = roles_.familyOf(reference)->record;
      if (record)
        header_.reveal(record, module_.candidateDeclarations);
      for (const clang::FieldDecl *field :
           record ? llvm::to_vector(record->fields()) : llvm::SmallVector<clang::FieldDecl *>())
        if (field->getType()->isIntegerType() && !field->getName().empty())
          own.push_back(name + "->" + field->getNameAsString());
        else if (field->getType()->isObjectPointerType())
          offer(name + "->" + field->getNameAsString() + " != NULL");
        else if (const clang::ConstantArrayType *array =
                     record->getASTContext().getAsConstantArrayType(field->getType()))
          own.push_back(std::to_string(array->getZExtSize()));
    } catch (const Uncallable &) { // NOLINT(bugprone-empty-catch): the getters must do.
    }
    for (const std::string &quantity : own)
      if (Pattern(quantity).mentions(index))
        offer(quantity + " > 0");
    for (const std::string &first : own)
      for (const std::string &second : own)
        if (first != second && Pattern(first).mentions(index))
          offer(first + " < " + second);
    llvm::append_range(quantities, own);
  }
  for (const unsigned index : llvm::seq(entry.arity())) {
    if (!entry.typeOf(index)->isIntegerType() || entry.typeOf(index)->isBooleanType())
      continue;
    if (entry.typeOf(index)->isSignedIntegerType())
      offer("0 <= " + Pattern::hole(index));
    offer(Pattern::hole(index) + " > 0");
    for (const char *relation : {" < ", " <= "})
      for (const std::string &quantity : quantities)
        offer(Pattern::hole(index) + relation + quantity, /*isUpperBound=*/true);
  }
}

/// Leaves out what needs a handle that no call can give, and the results that no call can use.
void Planner::dropUnreachable() {
  std::set<std::size_t> available, wanted;
  for (const auto &[key, handle] : handles_)
    if (key.second == Handle::Kind::Held && key.first->initialisers.empty() &&
        llvm::none_of(module_.operations, [&, own = handle](const Operation &each) {
          return each.result.fate == Result::Fate::Copied && each.result.slot.handle == own;
        })) {
      available.insert(handle);
      values_.assume(module_.handles[handle].type + " starts as a struct of zeros, since no function initialises one");
    }
  const auto lacks = [&](const Argument &argument) {
    return argument.kind == Argument::Kind::Handle && !argument.makesHandle() && !argument.mayBeNull &&
           !available.contains(argument.slot.handle);
  };
  for (std::size_t count = SIZE_MAX; std::exchange(count, available.size()) != available.size();)
    for (const Operation &operation : module_.operations) {
      if (llvm::any_of(operation.arguments, lacks))
        continue;
      if (operation.result.fillsSlot())
        available.insert(operation.result.slot.handle);
      for (const Argument &argument : operation.arguments)
        if (argument.kind == Argument::Kind::Handle)
          available.insert(argument.slot.handle);
    }
  std::erase_if(module_.operations, [&](const Operation &operation) {
    const auto missing = llvm::find_if(operation.arguments, lacks);
    if (missing != operation.arguments.end() &&
        (module_.omissions.empty() || module_.omissions.back().prototype.name != operation.prototype.name))
      module_.omissions.push_back({operation.prototype, "no function that the driver can call gives it " +
                                                            module_.handles[missing->slot.handle].type});
    return missing != operation.arguments.end();
  });
  for (const Operation &operation : module_.operations)
    for (const Argument &argument : operation.arguments)
      if (argument.kind == Argument::Kind::Handle)
        wanted.insert(argument.slot.handle);
  for (Operation &operation : module_.operations)
    if (operation.result.fate == Result::Fate::Cursor && !wanted.contains(operation.result.slot.handle))
      operation.result.fate = Result::Fate::Ignored;
}

/// A handle that can only be given back, as an object to its pool, must be before the pool ends.
void Planner::tieLoans() {
  std::set<std::size_t> independent;
  std::set<std::pair<std::size_t, std::size_t>> returns;
  for (const Operation &operation : module_.operations)
    for (const Argument &given : operation.arguments) {
      if (!given.endsHandle() && (given.kind != Argument::Kind::Handle || given.fate != Argument::Fate::Stored))
        continue;
      const auto receiver = llvm::find_if(operation.arguments, [&](const Argument &other) {
        return other.kind == Argument::Kind::Handle && other.slot.handle != given.slot.handle &&
               other.passing != Argument::Passing::Nothing;
      });
      if (receiver == operation.arguments.end())
        independent.insert(given.slot.handle);
      else if (receiver->fate == Argument::Fate::Used)
        returns.emplace(given.slot.handle, receiver->slot.handle);
    }
  for (const auto &[loan, lender] : returns)
    if (!independent.contains(loan)) {
      module_.handles[loan].owners.insert(lender);
      module_.handles[loan].isLoan = true;
    }
}

void Planner::nameVariables() {
  std::vector<std::size_t> counts(module_.handles.size());
  const auto need = [&](Slot slot) { counts[slot.handle] = std::max(counts[slot.handle], slot.number + 1); };
  for (const Operation &operation : module_.operations) {
    if (operation.result.fillsSlot())
      need(operation.result.slot);
    for (const Argument &argument : operation.arguments)
      if (argument.kind == Argument::Kind::Handle)
        need(argument.slot);
  }
  std::set<std::string> taken;
  for (auto [handle, count] : llvm::zip(module_.handles, counts)) {
    // Two handles can disturb each other through the module's own variables, or through their lender.
    if ((module_.hasState || handle.isLoan) && count == 1 &&
        (handle.kind == Handle::Kind::Owned || handle.kind == Handle::Kind::Held))
      count = 2;
    const std::string stem = llvm::StringRef(handle.variables.front()).rtrim("0123456789").str();
    handle.variables.clear();
    while (handle.variables.size() < count) {
      const std::string suffix = count == 1 ? "" : std::to_string(handle.variables.size() + 1);
      handle.variables.push_back(*taken.insert(header_.freeName(stem + suffix, taken)).first);
    }
  }
  module_.resultName = *taken.insert(header_.freeName("result", taken)).first;
  module_.indexName = *taken.insert(header_.freeName("at", taken)).first;
  for (Operation &operation : module_.operations) {
    std::set<std::string> visible = taken;
    for (auto [argument, parameter] : llvm::zip(operation.arguments, operation.parameters)) {
      if (argument.kind == Argument::Kind::Handle || argument.kind == Argument::Kind::Constant)
        continue;
      const bool outlivesCall = argument.fate == Argument::Fate::Borrowed;
      argument.name = header_.freeName(outlivesCall ? operation.prototype.name + "_" + parameter : parameter, visible);
      visible.insert(argument.name);
    }
  }
}

void Planner::describeLimits() {
  std::vector<bool> isEnded(module_.handles.size()), isFilled(module_.handles.size());
  for (const Operation &operation : module_.operations) {
    const Entry &entry =
        *llvm::find_if(entries_, [&](const Entry &each) { return each.prototype.name == operation.prototype.name; });
    for (auto [index, argument] : llvm::enumerate(operation.arguments)) {
      if (argument.kind != Argument::Kind::Handle && argument.fate == Argument::Fate::Borrowed)
        values_.assume(operation.prototype.name + " is called once, since it keeps the caller's buffer");
      if (argument.kind != Argument::Kind::Handle)
        continue;
      isEnded[argument.slot.handle] =
          isEnded[argument.slot.handle] || argument.endsHandle() || argument.fate == Argument::Fate::Stored;
      isFilled[argument.slot.handle] =
          isFilled[argument.slot.handle] || entry.effects->allocatesInto(Source::parameter(index));
    }
  }
  const auto isOwnHandle = [](const Handle &each) {
    return each.kind != Handle::Kind::Cursor && !each.variables.empty();
  };
  for (auto [index, handle] : llvm::enumerate(module_.handles)) {
    if (handle.variables.empty() || handle.kind == Handle::Kind::Statics)
      continue;
    if (handle.kind == Handle::Kind::Cursor)
      values_.assume("no " + handle.type + " that points into a handle is used after a call changes something");
    else if (!isEnded[index] && (handle.kind == Handle::Kind::Owned || isFilled[index]))
      module_.warnings.push_back("no function that the driver calls releases " + handle.type +
                                 ", so what one holds at the end counts as lost");
    if (handle.variables.size() > 1 && handle.kind != Handle::Kind::Cursor)
      values_.assume("at most " + std::to_string(handle.variables.size()) + " of " + handle.type +
                     " are in use at once, and a call gets different ones");
    else if (handle.kind != Handle::Kind::Cursor && llvm::count_if(module_.handles, isOwnHandle) > 1)
      values_.assume("one " + handle.type + " is in use at a time");
    for (const std::size_t owner : handle.isLoan ? std::set<std::size_t>() : handle.owners)
      values_.assume("each " + module_.handles[owner].type + " changes only through the " + handle.type +
                     " that points into it");
  }
}

std::string roleOf(const Module &module, const Operation &operation) {
  std::string role;
  const auto add = [&](const char *verb, Slot slot) {
    role += (role.empty() ? "" : ", ") + std::string(verb) + " " + module.handles[slot.handle].type;
  };
  for (const Argument &argument : operation.arguments)
    if (argument.makesHandle() && module.handles[argument.slot.handle].kind != Handle::Kind::Cursor)
      add(argument.fate == Argument::Fate::Created ? "creates" : "initialises", argument.slot);
    else if (argument.endsHandle())
      add("ends", argument.slot);
    else if (argument.kind == Argument::Kind::Handle && argument.fate == Argument::Fate::Stored)
      add("takes over", argument.slot);
  if (operation.result.makesHandle())
    add(operation.result.fate == Result::Fate::Shared ? "shares" : "creates", operation.result.slot);
  return role;
}

} // namespace unheap::api
