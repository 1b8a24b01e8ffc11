// The arguments that are no handles: numbers, strings, buffers, structs and callbacks.
#include "Planner.h"

namespace unheap::api {
namespace {

bool isCount(clang::QualType type) {
  return type->isIntegerType() && !type->isBooleanType() && !type->isEnumeralType() && !type->isCharType();
}

std::string adviceOnLength(const Entry &entry, unsigned index) {
  return "nothing says how many elements " + entry.describe(index) + " has; add 'requires \\valid(" +
         entry.nameOf(index) + " + (0 .. N - 1));'";
}

} // namespace

Argument::Fate Planner::fateOf(const Entry &entry, unsigned index) const {
  const std::set<std::string> keepers = keepersOf(entry, index);
  if (entry.effects->frees(Source::parameter(index)))
    return Argument::Fate::Taken;
  if (llvm::any_of(keepers, [&](const std::string &cell) { return roles_.isFreed(cell); }))
    return Argument::Fate::Stored;
  return keepers.empty() ? Argument::Fate::Used : Argument::Fate::Borrowed;
}

/// The parameter that says how long a buffer is. It is a neighbour, or else the one number that limits anything.
std::optional<unsigned> Planner::lengthOf(const Entry &entry, unsigned index) const {
  const std::vector<Usage> &usages = entry.effects->parameters;
  const auto isNumber = [&](unsigned other) { return other < entry.arity() && isCount(entry.typeOf(other)); };
  for (const unsigned other : llvm::seq(entry.arity()))
    if (isNumber(other) && usages[index].bytes.mentions(other))
      return other;
  for (const unsigned other : {index + 1, index - 1})
    if (isNumber(other) && usages[other].isBound)
      return other;
  // A string that is only read needs no length, so a number that limits nothing is something else.
  const clang::QualType pointee = entry.typeOf(index)->getPointeeType();
  const bool mayBeString =
      (pointee->isCharType() || pointee->isVoidType()) && usages[index].bytes.empty() &&
      (pointee.isConstQualified() || (usages[index].isIndexed && !entry.effects->changes(Source::parameter(index))));
  if (isNumber(index + 1) && !mayBeString && (usages[index].bytes.empty() || !pointee->isVoidType()))
    return index + 1;
  const auto bounds = llvm::to_vector(llvm::make_filter_range(
      llvm::seq(entry.arity()), [&](unsigned other) { return isNumber(other) && usages[other].isBound; }));
  return bounds.size() == 1 && !mayBeString && usages[index].bytes.empty() ? std::optional(bounds.front())
                                                                           : std::nullopt;
}

void Planner::revealHandlesIn(const Draft &draft, const Pattern &pattern) {
  for (const unsigned index : llvm::seq(draft.entry.arity()))
    if (const Family *family = roles_.familyOf(roles_.parameter(draft.entry, index));
        family && family->record && pattern.mentions(index))
      header_.reveal(family->record, module_.declarations);
}

Argument Planner::block(Draft &draft, unsigned index, clang::QualType element, Pattern count) {
  const Entry &entry = draft.entry;
  const clang::ASTContext &context = header_.context();
  element = element->isVoidType() ? context.UnsignedCharTy : element.getUnqualifiedType();
  Argument argument{.kind = Argument::Kind::Block,
                    .fate = fateOf(entry, index),
                    .declarator = header_.declarator(context.getPointerType(element)),
                    .count = std::move(count)};
  if (entry.effects->readsEarly(Source::parameter(index)) || argument.fate != Argument::Fate::Used)
    argument.fills = element->isRecordType() && argument.fate != Argument::Fate::Used
                         ? values_.numbersFor(element, entry.describe(index))
                         : values_.fillsFor(element, entry.describe(index));
  for (const unsigned other : llvm::seq(entry.arity())) {
    const clang::QualType type = entry.typeOf(other);
    if (!argument.count.mentions(other) || !isCount(type))
      continue;
    const std::uint64_t bytes = context.getTypeSizeInChars(element).getQuantity();
    values_.assume(entry.describe(other) + " of " + entry.prototype.name + " gives the length of " +
                   entry.describe(index) + (type->isSignedIntegerType() ? ", and is not negative" : ""));
    std::vector<std::string> limits;
    if (type->isSignedIntegerType())
      limits.push_back(Pattern::hole(other) + " >= 0");
    if (context.getTypeSize(type) >= context.getTypeSize(context.getSizeType()))
      limits.push_back((type->isSignedIntegerType() ? "(size_t)" : "") + Pattern::hole(other) + " <= PTRDIFF_MAX" +
                       (bytes > 1
                            ? " / sizeof(" + llvm::StringRef(header_.declarator(element).filled("")).rtrim().str() + ")"
                            : ""));
    for (const std::string &limit : limits)
      if (!llvm::is_contained(draft.operation.conditions, Pattern(limit)))
        draft.operation.conditions.emplace_back(limit);
  }
  return argument;
}

Argument Planner::pointerArgument(Draft &draft, unsigned index, clang::QualType pointee) {
  const Entry &entry = draft.entry;
  const clang::ASTContext &context = header_.context();
  const Usage &usage = entry.effects->parameters[index];
  const Source root = Source::parameter(index);
  const Argument::Fate fate = fateOf(entry, index);
  const auto string = [&]() -> Argument {
    if (fate == Argument::Fate::Borrowed)
      return {.declarator = header_.declarator(context.getPointerType(context.CharTy)),
              .fills = {{"", values_.lastingString()}}};
    const bool isBytes = pointee->isCharType() && !context.hasSameUnqualifiedType(pointee, context.CharTy);
    return {.kind = Argument::Kind::String,
            .fate = fate,
            .declarator =
                header_.declarator(context.getPointerType(isBytes ? pointee.getUnqualifiedType() : context.CharTy))};
  };
  if (const auto stated = draft.extents.find(index); stated != draft.extents.end())
    return stated->second.text() == "0" ? string() : block(draft, index, pointee, stated->second);
  if (const clang::ConstantArrayType *array =
          context.getAsConstantArrayType(entry.declaration->getParamDecl(index)->getOriginalType()))
    return block(draft, index, pointee, Pattern(std::to_string(array->getZExtSize())));
  if (usage.isString && (pointee->isCharType() || pointee->isVoidType()))
    return string();

  const bool isFollowed = llvm::any_of(keepersOf(entry, index), [&](auto &cell) { return roles_.isFollowed(cell); });
  const bool isOneStruct = pointee->isRecordType() &&
                           usage.bytes.text() == std::to_string(context.getTypeSizeInChars(pointee).getQuantity());
  if ((usage.isIndexed && !isOneStruct) || (isFollowed && !pointee->isRecordType()) || pointee->isCharType()) {
    const std::optional<unsigned> length = lengthOf(entry, index);
    const bool countsElements = pointee->isVoidType() && llvm::StringRef(usage.bytes.text()).contains(" * ");
    if (length && !countsElements)
      return block(draft, index, pointee, Pattern(Pattern::hole(*length)));
    if (!usage.bytes.empty() && !(pointee->isCharType() && pointee.isConstQualified())) {
      revealHandlesIn(draft, usage.bytes);
      values_.assume(entry.describe(index) + " of " + entry.prototype.name + " has the " +
                     usage.bytes.filled([&](unsigned other) { return entry.nameOf(other); }) +
                     " bytes that are copied");
      const std::uint64_t size = pointee->isVoidType() ? 1 : context.getTypeSizeInChars(pointee).getQuantity();
      return block(draft, index, pointee, Pattern(usage.bytes.text() + (size > 1 ? " / " + std::to_string(size) : "")));
    }
    if (pointee->isCharType() && (entry.effects->readsEarly(root) || !entry.effects->changes(root)))
      return string();
    if (usage.isIndexed || pointee->isVoidType() || isFollowed)
      throw Uncallable{adviceOnLength(entry, index)};
  }
  if (fate != Argument::Fate::Used)
    return block(draft, index, pointee, Pattern("1"));
  Argument cell{.passing = Argument::Passing::Address, .declarator = header_.declarator(pointee)};
  if (pointee->isPointerType() && roles_.createsThrough(entry, index))
    cell.fate = Argument::Fate::Filled;
  if (entry.effects->readsEarly(root) || pointee.isConstQualified() || pointee->isIncompleteType())
    cell.fills = values_.fillsFor(pointee, entry.describe(index));
  else if (cell.fate == Argument::Fate::Filled)
    cell.fills = {{"", "NULL"}};
  else if (entry.effects->allocatesInto(root) && pointee->isRecordType())
    throw Uncallable{"it allocates into " + entry.describe(index) + ", which no function of the header releases"};
  return cell;
}

Argument Planner::plainArgument(Draft &draft, unsigned index) {
  const Entry &entry = draft.entry;
  const clang::ASTContext &context = header_.context();
  const clang::QualType type = entry.typeOf(index);
  const Usage &usage = entry.effects->parameters[index];
  const auto variable = [&] {
    return Argument{.declarator = header_.declarator(type), .fills = values_.fillsFor(type, entry.describe(index))};
  };
  if (context.hasSameType(entry.declaration->getParamDecl(index)->getOriginalType(), context.getBuiltinVaListType()))
    throw Uncallable{"it takes a va_list"};
  if (type->isFunctionPointerType())
    return {.kind = Argument::Kind::Constant,
            .name = values_.callbackFor(type->getPointeeType(), entry.nameOf(index), entry.describe(index))};
  if (!type->isPointerType())
    return variable();
  const clang::QualType pointee = type->getPointeeType();
  if (!context.getFILEType().isNull() && context.hasSameUnqualifiedType(pointee, context.getFILEType()))
    return {.kind = Argument::Kind::Constant, .name = "stdout"};
  if (const Family *family = roles_.familyOf(roles_.parameter(entry, index));
      family && family->kind == Family::Kind::Element && pointee->isRecordType()) {
    if (keepersOf(entry, index).empty() || llvm::any_of(llvm::seq(entry.arity()), [&](unsigned other) {
          return other != index && roles_.familyOf(roles_.parameter(entry, other)) == family;
        }))
      throw Uncallable{entry.describe(index) + " may have to be linked in already, and the driver has only new ones"};
    Argument element = block(draft, index, pointee, Pattern("1"));
    element.fate = Argument::Fate::Stored;
    return element;
  }
  if (!pointee->isVoidType() && pointee->isIncompleteType())
    throw Uncallable{"no function of the header makes the " + type.getAsString() + " for " + entry.describe(index)};
  if (!pointee->isVoidType())
    return pointerArgument(draft, index, pointee);

  const Argument::Fate fate = fateOf(entry, index);
  const bool isFollowed = llvm::any_of(keepersOf(entry, index), [&](auto &cell) { return roles_.isFollowed(cell); });
  const bool isRead = entry.effects->readsEarly(Source::parameter(index)) ||
                      !entry.effects->writtenMembers(Source::parameter(index)).empty();
  if (!isRead && !isFollowed && !draft.extents.contains(index)) {
    if (fate == Argument::Fate::Taken || fate == Argument::Fate::Stored)
      return block(draft, index, pointee, Pattern("1"));
    return variable();
  }
  // The cast may be to a type of another file's, for which the header's own number of the same kind stands in.
  if (const auto *cast = usage.pointee ? usage.pointee->getAs<clang::BuiltinType>() : nullptr;
      cast && usage.bytes.empty() && !lengthOf(entry, index))
    for (const clang::QualType own : std::initializer_list<clang::QualType>{
             context.CharTy, context.SignedCharTy, context.UnsignedCharTy, context.ShortTy, context.UnsignedShortTy,
             context.IntTy, context.UnsignedIntTy, context.LongTy, context.UnsignedLongTy, context.LongLongTy,
             context.UnsignedLongLongTy, context.FloatTy, context.DoubleTy})
      if (own->isSpecificBuiltinType(cast->getKind()))
        return pointerArgument(draft, index, own);
  if (!usage.isIndexed && !isFollowed && !draft.extents.contains(index))
    throw Uncallable{"no function of the header makes what " + entry.describe(index) + " is cast to"};
  return pointerArgument(draft, index, pointee);
}

} // namespace unheap::api
