// The initialisers of variables and literals.
#include "FunctionTranslator.h"

namespace unheap::frontend {

void FunctionTranslator::initialise(const Place &target, const clang::Expr *initialiser, bool isZeroed) {
  initialiser = initialiser->IgnoreParens();
  if (const auto *folding = llvm::dyn_cast<clang::ConstantExpr>(initialiser))
    return initialise(target, folding->getSubExpr(), isZeroed);
  if (llvm::isa<clang::NoInitExpr>(initialiser))
    return;
  if (const auto *update = llvm::dyn_cast<clang::DesignatedInitUpdateExpr>(initialiser)) {
    initialise(target, update->getBase(), isZeroed);
    return initialiseFromList(target, update->getUpdater(), false);
  }
  const auto *list = llvm::dyn_cast<clang::InitListExpr>(initialiser);
  if (list && list->getNumInits() == 1 && (list->isStringLiteralInit() || list->isTransparent()))
    return initialise(target, list->getInit(0), isZeroed);
  bool isZero = llvm::isa<clang::ImplicitValueInitExpr>(initialiser) || (list && list->getNumInits() == 0);
  if (isZero && isZeroed)
    return;

  if (target.bitField && isWide(target.type))
    code_.refuse("a bit-field of a 128-bit type is not supported");
  if (!isAggregate(target.type)) {
    // Clang computes a global's numbers, floating-point ones too, before the program starts.
    std::optional<Expr> number = isZero ? constant(0) : isStatic_ ? folded(initialiser) : std::nullopt;
    Operand initial = number ? Operand{*number, typeOf(target.type)} : operand(initialiser);
    if (!isZeroed || !(initial.value.isConstant(0) || initial.value == nullPointer()))
      write(target, initial);
  } else if (isZero) {
    code_.emit(Fill{target.where, constant(0), sizeOf(target.type)});
  } else if (list) {
    initialiseFromList(target, list, isZeroed);
  } else if (const auto *text = llvm::dyn_cast<clang::StringLiteral>(initialiser)) {
    initialiseFromString(target, text, isZeroed);
  } else {
    aggregateInto(target.where, initialiser);
  }
}

void FunctionTranslator::initialiseFromList(const Place &target, const clang::InitListExpr *list, bool isZeroed) {
  if (list->hadArrayRangeDesignator())
    code_.refuse("a side effect in the initialiser of a range of elements is not supported");
  auto keepsOldValue = [](const clang::Expr *part) { return !part || llvm::isa<clang::NoInitExpr>(part); };
  bool isUpdate =
      llvm::any_of(list->inits(), keepsOldValue) || (list->hasArrayFiller() && keepsOldValue(list->getArrayFiller()));
  if (target.type->isArrayType())
    return initialiseElements(target, list, isZeroed, isUpdate);
  std::vector<const clang::FieldDecl *> fields;
  for (const clang::FieldDecl *field : target.type->getAsRecordDecl()->fields())
    if (target.type->isUnionType() ? field == list->getInitializedFieldInUnion() : !field->isUnnamedBitField())
      fields.push_back(field);
  // Only a static object, and one with empty braces, is zero in its padding and in the rest of a union.
  const clang::InitListExpr *written = list->getSyntacticForm() ? list->getSyntacticForm() : list;
  if (written->getNumInits() == 0 && !isZeroed)
    code_.emit(Fill{target.where, constant(0), sizeOf(target.type)});
  else if (written->getNumInits() > 0 && !isStatic_ && !isUpdate)
    for (Range range : layouts_.bytesAround(fields, target.type))
      leaveUninitialised(target, range);
  for (auto [field, initialiser] : llvm::zip(fields, list->inits()))
    if (initialiser)
      initialise(member(target, field), initialiser, isZeroed && (isStatic_ || !field->isBitField()));
}

/// The rest of the array is cleared last, since the elements may be computed from what it held before.
void FunctionTranslator::initialiseElements(const Place &array, const clang::InitListExpr *list, bool isZeroed,
                                            bool isUpdate) {
  clang::QualType type = context_.getAsArrayType(array.type)->getElementType();
  Integer stride = layouts_.sizeOf(type), offset = 0;
  auto next = [&] { return Place{advance(array.where, constant(std::exchange(offset, offset + stride))), type}; };
  for (const clang::Expr *initialiser : list->inits()) {
    const auto *embedded = initialiser ? llvm::dyn_cast<clang::EmbedExpr>(initialiser->IgnoreImpCasts()) : nullptr;
    if (embedded) {
      llvm::StringRef bytes = embedded->getDataStringLiteral()->getBytes();
      for (unsigned char byte : bytes.substr(embedded->getStartingElementPos(), embedded->getDataElementCount()))
        write(next(), convert({constant(byte), typeOf(context_.IntTy)}, context_.IntTy, type));
    } else if (Place element = next(); initialiser) {
      initialise(element, initialiser, isZeroed);
    }
  }
  if (Integer rest = isZeroed || isUpdate ? 0 : layouts_.sizeOf(array.type) - offset; rest > 0)
    code_.emit(Fill{advance(array.where, constant(offset)), constant(0), constant(rest)});
}

/// A small struct travels in registers, member by member.
void FunctionTranslator::losePadding(const Place &object) {
  constexpr std::uint64_t largestInRegisters = 16;
  if (object.type->isRecordType() && layouts_.sizeOf(object.type) <= largestInRegisters)
    for (Range range : layouts_.paddingOf(object.type))
      leaveUninitialised(object, range);
}

void FunctionTranslator::leaveUninitialised(const Place &object, Range range) {
  constexpr std::uint64_t longestInPieces = 64;
  auto at = [](const Expr &start, std::uint64_t offset) { return advance(start, constant(offset)); };
  if (std::uint64_t size = range.end - range.start; size > longestInPieces)
    return code_.emit(
        Copy{at(object.where, range.start), at(temporaryObject(object.type), range.start), constant(size)});
  for (const Layouts::Scalar &filler : fillersFor(range))
    code_.emit(Store{at(object.where, filler.offset), code_.havoc(filler.type, Origin::Uninitialised, "padding"),
                     filler.type});
}

void FunctionTranslator::initialiseFromString(const Place &target, const clang::StringLiteral *literal, bool isZeroed) {
  if (!isZeroed)
    code_.emit(Fill{target.where, constant(0), sizeOf(target.type)});
  Type unit = typeOf(context_.getAsArrayType(target.type)->getElementType());
  std::uint64_t stride = literal->getCharByteWidth();
  std::uint64_t count = std::min<std::uint64_t>(literal->getLength(), layouts_.sizeOf(literal->getType()) / stride);
  for (std::uint64_t index = 0; index < count; ++index)
    if (literal->getCodeUnit(index) != 0)
      code_.emit(Store{advance(target.where, constant(Integer{index} * stride)),
                       constant(unit.wrap(literal->getCodeUnit(index))), unit});
}

void FunctionTranslator::allocateLiteral(const clang::StringLiteral *literal, VarId holder) {
  auto here = code_.at(literal->getBeginLoc());
  code_.emit(Allocate{.target = holder,
                      .size = sizeOf(literal->getType()),
                      .storage = Storage::Static,
                      .zeroed = true,
                      .shape = layouts_.shapeOf(literal->getType()),
                      .name = "string",
                      .alignment = constant(literal->getCharByteWidth()),
                      .isLiteral = true});
  const Place object{program_.ref(holder), literal->getType()};
  initialiseFromString(object, literal, true);
  code_.emit(Protect{object.where});
}

void FunctionTranslator::initialiseGlobal(const clang::VarDecl *definition, Home home, Block &allocations) {
  auto here = code_.at(definition->getLocation());
  isStatic_ = true;
  clang::QualType type = definition->getType();
  if (home.isInMemory) {
    Integer size = type->isIncompleteType() ? 0 : layouts_.sizeOf(type);
    if (definition->hasInit() && definition->hasFlexibleArrayInit(context_))
      size += definition->getFlexibleArrayInitChars(context_).getQuantity();
    code_.appendTo(allocations, [&] {
      code_.emit(Allocate{home.variable, constant(size), Storage::Static, true, layouts_.shapeOf(type),
                          definition->getNameAsString(), false, alignmentOf(type, definition)});
    });
  }
  Place target = placeAt(home, definition);
  code_.orGiveUp([&] {
    fullExpression([&] {
      if (!isDefinition(definition))
        initialiseUndefined(definition, target);
      else if (definition->hasInit())
        initialise(target, definition->getInit(), true);
    });
  });
  if (home.isInMemory && type.isConstant(context_))
    code_.emit(Protect{target.where});
}

void FunctionTranslator::initialiseUndefined(const clang::VarDecl *declaration, const Place &target) {
  std::string name = declaration->getNameAsString();
  if (std::optional<int> stream = standardStream(declaration)) {
    write(target, {streamFor(*stream), Type::pointer()});
  } else if (target.type->isArithmeticType() && layouts_.scalarOf(target.type)) {
    Type type = typeOf(target.type);
    Origin origin = translation_.options().assumePureExternals ? Origin::Uninitialised : Origin::Unmodelled;
    write(target, {code_.havoc(type, origin, "the value of '" + name + "', which has no definition"), type});
  }
}

} // namespace unheap::frontend
