// Variables and other objects: where they live, for how long, and their initialisers.
#include "FunctionTranslator.h"

#include <clang/AST/Attr.h>

namespace unheap::frontend {
namespace {

/// Whether an initialiser sets what it does not mention to zero.
bool zeroesTheRest(const clang::Expr *initialiser) {
  return initialiser && isAggregate(initialiser->getType()) &&
         llvm::isa<clang::InitListExpr, clang::StringLiteral>(initialiser->IgnoreParens());
}

} // namespace

void FunctionTranslator::declare(const clang::Decl *declaration) {
  auto here = code_.at(declaration->getLocation());
  if (const auto *alias = llvm::dyn_cast<clang::TypedefNameDecl>(declaration))
    fullExpression([&] { evaluateBounds(alias->getUnderlyingType()); });
  else if (const auto *local = llvm::dyn_cast<clang::VarDecl>(declaration); local && local->hasLocalStorage())
    declareLocal(local);
}

void FunctionTranslator::declareLocal(const clang::VarDecl *local) {
  if (local->hasAttr<clang::CleanupAttr>())
    code_.refuse("the cleanup attribute is not supported");
  fullExpression([&] { evaluateBounds(local->getType()); });
  const clang::Expr *initialiser = local->getInit();
  Home home = homeOf(local);
  bool isRevisited = survey_.isRevisited(local);
  bool isAlive = isRevisited && home.isInMemory && local->getType()->isConstantSizeType();
  bool isZeroed = !isAlive && zeroesTheRest(initialiser);
  declared_.insert(local);
  if (!isRevisited)
    endLifeWithScope(local);
  else if (home.isInMemory && !isAlive)
    code_.emit(Release{program_.ref(home.variable)});
  if (!isAlive && (home.isInMemory || !initialiser || survey_.isReadByItsInitialiser(local)))
    beginLife(local, isZeroed);
  fullExpression([&] {
    if (initialiser)
      initialise(placeAt(home, local), initialiser, isZeroed);
    else if (isAlive)
      copy(program_.ref(home.variable), temporaryObject(local->getType()), local->getType());
  });
}

void FunctionTranslator::bindParameter(const clang::ParmVarDecl *parameter, VarId incoming) {
  auto here = code_.at(parameter->getLocation());
  if (!isAggregate(parameter->getType()) && !survey_.isAddressTaken(parameter)) {
    homes_[parameter] = {incoming, false};
  } else {
    Place target = placeAt(homeOf(parameter), parameter);
    beginLife(parameter, false);
    fullExpression([&] {
      if (isAggregate(parameter->getType()))
        copy(target.where, program_.ref(incoming), parameter->getType());
      else
        write(target, {program_.ref(incoming), typeOf(parameter->getType())});
      code_.clearAtExit(incoming);
    });
  }
  fullExpression([&] { evaluateBounds(parameter->getOriginalType()); });
}

Home FunctionTranslator::homeOf(const clang::VarDecl *local) {
  if (auto known = homes_.find(local); known != homes_.end())
    return known->second;
  auto here = code_.at(local->getLocation());
  if (isAggregate(local->getType()) || survey_.isAddressTaken(local))
    return homes_[local] = {code_.local(holderName(local), Type::pointer(), Role::Temporary), true};
  Type type = survey_.carriesPointer(local) ? Type::pointer() : typeOf(local->getType());
  return homes_[local] = {code_.local(local->getNameAsString(), type, Role::User), false};
}

void FunctionTranslator::beginLife(const clang::VarDecl *local, bool zeroed) {
  auto here = code_.at(local->getLocation());
  Home home = homeOf(local);
  if (home.isInMemory)
    allocate(home.variable, local->getType(), Storage::Stack, zeroed, local->getNameAsString());
  else
    code_.emit(Havoc{home.variable, Origin::Uninitialised, local->getNameAsString()});
}

void FunctionTranslator::endLifeWithScope(const clang::VarDecl *local) {
  Home home = homeOf(local);
  if (home.isInMemory)
    code_.atExit(Release{program_.ref(home.variable)});
  else
    code_.clearAtExit(home.variable);
}

/// C fixes the length of a variable-length array where its type is written.
void FunctionTranslator::evaluateBounds(clang::QualType type) {
  while (!type.isNull() && type->isVariablyModifiedType()) {
    if (type->getAs<clang::TypedefType>() || type->getAs<clang::TypeOfExprType>())
      return;
    const clang::ArrayType *array = type->getAsArrayTypeUnsafe();
    const auto *variable = llvm::dyn_cast_or_null<clang::VariableArrayType>(array);
    // A bound that already has a value came here through a deduced or nested type.
    if (const clang::Expr *bound = variable ? variable->getSizeExpr() : nullptr;
        bound && !savedValues_.contains(bound)) {
      VarId length = code_.local("length", typeOf(bound->getType()), Role::Temporary);
      code_.assign(length, exact(bound));
      if (program_.variables[length].type.isSigned)
        code_.giveUpIf(less(program_.ref(length), constant(0)), "an array has a negative length");
      savedValues_[bound] = program_.ref(length);
    }
    type = array ? array->getElementType() : type->getPointeeType();
  }
}

Expr FunctionTranslator::sizeOf(clang::QualType type) {
  if (const clang::VariableArrayType *array = context_.getAsVariableArrayType(type)) {
    auto length = savedValues_.find(array->getSizeExpr());
    if (length == savedValues_.end())
      code_.refuse("a variable-length array type is not supported in this place");
    return Expr(length->second) * sizeOf(array->getElementType());
  }
  return constant(layouts_.sizeOf(type));
}

Expr FunctionTranslator::allocate(VarId holder, clang::QualType type, Storage storage, bool zeroed, std::string name) {
  code_.emit(Allocate{holder, sizeOf(type), storage, zeroed, layouts_.shapeOf(type), std::move(name)});
  return program_.ref(holder);
}

/// An uninitialised object that lasts to the end of the full expression.
Expr FunctionTranslator::temporaryObject(clang::QualType type) {
  Expr address = allocate(code_.local("temporary_addr", Type::pointer(), Role::Temporary), type, Storage::Stack, false,
                          "temporary");
  code_.atExit(Release{address});
  return address;
}

FunctionTranslator::Place FunctionTranslator::compoundLiteral(const clang::CompoundLiteralExpr *literal) {
  bool isStatic = isStatic_ || literal->isFileScope();
  VarId holder = code_.local("literal_addr", Type::pointer(), Role::Temporary);
  Place object{allocate(holder, literal->getType(), isStatic ? Storage::Static : Storage::Stack, true, "literal"),
               literal->getType()};
  if (!isStatic)
    code_.atBlockExit(Release{object.where});
  initialise(object, literal->getInitializer(), true);
  return object;
}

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
  auto keepsOldValue = [](const clang::Expr *part) { return !part || llvm::isa<clang::NoInitExpr>(part); };
  bool isUpdate =
      llvm::any_of(list->inits(), keepsOldValue) || (list->hasArrayFiller() && keepsOldValue(list->getArrayFiller()));
  if (!isZeroed && !isUpdate && (target.type->isArrayType() || target.type->isUnionType())) {
    code_.emit(Fill{target.where, constant(0), sizeOf(target.type)});
    isZeroed = true;
  }
  auto initialisePart = [&](const Place &part, unsigned index) {
    if (index < list->getNumInits() && list->getInit(index))
      initialise(part, list->getInit(index), isZeroed);
  };
  if (const clang::ArrayType *array = context_.getAsArrayType(target.type)) {
    Integer stride = layouts_.sizeOf(array->getElementType());
    for (unsigned index = 0; index < list->getNumInits(); ++index)
      initialisePart({advance(target.where, constant(index * stride)), array->getElementType()}, index);
  } else if (target.type->isUnionType()) {
    if (const clang::FieldDecl *field = list->getInitializedFieldInUnion())
      initialisePart(member(target, field), 0);
  } else {
    unsigned index = 0;
    for (const clang::FieldDecl *field : target.type->getAsRecordDecl()->fields())
      if (!field->isUnnamedBitField())
        initialisePart(member(target, field), index++);
  }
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
  Place object{allocate(holder, literal->getType(), Storage::Static, true, "string"), literal->getType()};
  initialiseFromString(object, literal, true);
  code_.emit(Protect{object.where});
}

void FunctionTranslator::initialiseGlobal(const clang::VarDecl *definition, Home home, Block &allocations) {
  auto here = code_.at(definition->getLocation());
  if (definition->hasAttr<clang::AliasAttr>())
    code_.refuse("the alias attribute is not supported");
  isStatic_ = true;
  clang::QualType type = definition->getType();
  if (home.isInMemory) {
    Integer size = type->isIncompleteType() ? 0 : layouts_.sizeOf(type);
    if (definition->hasInit() && definition->hasFlexibleArrayInit(context_))
      size += definition->getFlexibleArrayInitChars(context_).getQuantity();
    code_.appendTo(allocations, [&] {
      code_.emit(Allocate{home.variable, constant(size), Storage::Static, true, layouts_.shapeOf(type),
                          definition->getNameAsString()});
    });
  }
  Place target = placeAt(home, definition);
  fullExpression([&] {
    if (!isDefinition(definition))
      initialiseUndefined(definition, target);
    else if (definition->hasInit())
      initialise(target, definition->getInit(), true);
  });
  if (home.isInMemory && type.isConstant(context_))
    code_.emit(Protect{target.where});
}

void FunctionTranslator::initialiseUndefined(const clang::VarDecl *declaration, const Place &target) {
  std::string name = declaration->getNameAsString();
  if (std::optional<int> stream = standardStream(declaration)) {
    write(target, {makePointer(constant(0), constant(*stream + 1)), Type::pointer()});
  } else if (target.type->isArithmeticType()) {
    Type type = typeOf(target.type);
    Origin origin = translation_.options().assumePureExternals ? Origin::Uninitialised : Origin::Unmodelled;
    write(target, {code_.havoc(type, origin, "the value of '" + name + "', which has no definition"), type});
  }
}

} // namespace unheap::frontend
