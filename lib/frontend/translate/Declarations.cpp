// Variables and other objects: where they live, and for how long.
#include "FunctionTranslator.h"
#include "VariableTypes.h"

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
  else if (local)
    fullExpression([&] { evaluateBounds(local->getType()); });
}

void FunctionTranslator::declareLocal(const clang::VarDecl *local) {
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
  if (home.isInMemory && !isRevisited && local->getType().isConstant(context_))
    code_.emit(Protect{program_.ref(home.variable)});
  if (const auto *cleanup = local->getAttr<clang::CleanupAttr>())
    cleanUpWithScope(local, cleanup->getFunctionDecl());
}

void FunctionTranslator::cleanUpWithScope(const clang::VarDecl *local, const clang::FunctionDecl *cleanup) {
  const clang::FunctionDecl *definition = translation_.linker().bodyOf(cleanup);
  if (!definition)
    code_.refuse("the cleanup function '" + cleanup->getNameAsString() + "' has no body");
  if (survey_.isRevisited(local) || !survey_.setJumpsIn(definition_).empty() ||
      isAggregate(definition->getReturnType()))
    code_.refuse("the cleanup attribute is not supported beside setjmp, a jump back or a struct as the result");
  const FunctionId callee = translation_.functionFor(definition);
  if (program_.functions[callee].parameters.size() != 1)
    code_.refuse("the cleanup function does not match its definition");
  if (survey_.jumpsBetweenFunctions())
    code_.atExit(If{toCondition(program_.ref(translation_.longJump().target)),
                    code_.collect([&] { code_.emit(GiveUp{"a cleanup function calls longjmp"}); })});
  code_.atExit(Call{callee, {program_.ref(homeOf(local).variable)}});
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
      losePadding(target);
      code_.clearAtExit(incoming);
    });
    if (parameter->getType().isConstQualified())
      code_.emit(Protect{target.where});
  }
  fullExpression([&] { evaluateBounds(parameter->getOriginalType()); });
}

Home FunctionTranslator::homeOf(const clang::VarDecl *local) {
  if (auto known = homes_.find(local); known != homes_.end())
    return known->second;
  auto here = code_.at(local->getLocation());
  if (isAggregate(local->getType()) || survey_.isAddressTaken(local)) {
    Variable holder = holderOf(local, {});
    VarId id = code_.local(holder.name, holder.type, holder.role);
    program_.variables[id].sourceName = holder.sourceName;
    return homes_[local] = {id, true};
  }
  Type type = survey_.carriesPointer(local) ? Type::pointer() : typeOf(local->getType());
  return homes_[local] = {code_.local(local->getNameAsString(), type, Role::User), false};
}

void FunctionTranslator::beginLife(const clang::VarDecl *local, bool zeroed) {
  auto here = code_.at(local->getLocation());
  Home home = homeOf(local);
  if (!local->getType()->isConstantSizeType() && !survey_.setJumpsIn(definition_).empty())
    code_.refuse("a variable-length array is not supported beside setjmp");
  if (home.isInMemory)
    allocate(home.variable, local->getType(), Storage::Stack, zeroed, local->getNameAsString(), local);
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
  for (auto [expr, isLength] : operandsOf(type, context_)) {
    if (!isLength) {
      discard(expr);
    } else if (!savedValues_.contains(expr)) { // The declarators of one declaration share its `typeof`.
      VarId length = code_.local("length", typeOf(expr->getType()), Role::Temporary);
      code_.assign(length, exact(expr));
      if (program_.variables[length].type.isSigned)
        code_.giveUpIf(less(program_.ref(length), constant(0)), "an array has a negative length");
      savedValues_[expr] = program_.ref(length);
    }
  }
}

/// SV-COMP's tasks take any `int` or `unsigned` as a length, and count on the stack to have room.
bool FunctionTranslator::hasPlainLengths(clang::QualType type) const {
  for (; const clang::ArrayType *array = context_.getAsArrayType(type); type = array->getElementType()) {
    const auto *variable = llvm::dyn_cast<clang::VariableArrayType>(array);
    clang::QualType length = variable ? variable->getSizeExpr()->getType() : context_.IntTy;
    if (length->getAs<clang::TypedefType>() || context_.getIntegerTypeOrder(length, context_.UnsignedIntTy) > 0)
      return false;
  }
  return true;
}

void FunctionTranslator::requireStackRoom(const Expr &size, bool isAssumed) {
  Integer largest = arithmetic_.offsetType().max();
  if (liesWithin(size, -largest, largest))
    return;
  if (isAssumed)
    program_.addAssumption("the stack has room for every array");
  else
    code_.emit(Assert{lessEqual(constant(0), size) && lessEqual(size, constant(largest)), Property::ValidDeref,
                      "an array on the stack is larger than any object can be"});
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

Expr FunctionTranslator::alignmentOf(clang::QualType type, const clang::VarDecl *variable) const {
  return constant((variable ? context_.getDeclAlign(variable) : context_.getTypeAlignInChars(type)).getQuantity());
}

Expr FunctionTranslator::allocate(VarId holder, clang::QualType type, Storage storage, bool zeroed, std::string name,
                                  const clang::VarDecl *variable) {
  requireStackRoom(sizeOf(type), hasPlainLengths(type));
  code_.emit(Allocate{holder, sizeOf(type), storage, zeroed, layouts_.shapeOf(type), std::move(name), false,
                      alignmentOf(type, variable)});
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
  clang::QualType type = literal->getType();
  evaluateBounds(type);
  if (auto repeated = repeatedLiterals_.find(literal); repeated != repeatedLiterals_.end()) {
    VarId holder = repeated->second;
    Place object{program_.ref(holder), type};
    code_.emit(If{!toCondition(object.where),
                  code_.collect([&] { allocate(holder, type, Storage::Stack, true, "literal"); })});
    initialise(object, literal->getInitializer(), false);
    return object;
  }
  bool isStatic = isStatic_ || literal->isFileScope();
  VarId holder = code_.local("literal_addr", Type::pointer(), Role::Temporary);
  Place object{allocate(holder, type, isStatic ? Storage::Static : Storage::Stack, true, "literal"), type};
  if (!isStatic)
    code_.atBlockExit(Release{object.where});
  initialise(object, literal->getInitializer(), true);
  if (type.isConstant(context_))
    code_.emit(Protect{object.where});
  return object;
}

/// The literal's first evaluation in each run of its block makes the object.
void FunctionTranslator::reserveRepeated(const clang::CompoundLiteralExpr *literal) {
  VarId holder = repeatedLiterals_[literal] = code_.local("literal_addr", Type::pointer(), Role::Temporary);
  code_.atExit(Assign{holder, nullPointer()});
  code_.atExit(Release{program_.ref(holder)});
}

} // namespace unheap::frontend
