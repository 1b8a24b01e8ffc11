// Calls of functions with a body and without one.
#include "FunctionTranslator.h"

#include <clang/Basic/Builtins.h>

namespace unheap::frontend {
namespace {

bool agreesWith(const clang::CallExpr *call, const clang::ASTContext &caller, const clang::FunctionDecl *definition) {
  const clang::ASTContext &callee = definition->getASTContext();
  if (call->getNumArgs() < definition->getNumParams() ||
      passingOf(call->getType(), caller) != passingOf(definition->getReturnType(), callee))
    return false;
  return llvm::all_of(llvm::enumerate(definition->parameters()), [&](const auto &entry) {
    return passingOf(call->getArg(entry.index())->getType(), caller) == passingOf(entry.value()->getType(), callee);
  });
}

/// Whether Clang reads a struct argument only once all arguments are evaluated, or nothing else can change it.
bool isPassedInPlace(const clang::Expr *argument) {
  const auto *cast = llvm::dyn_cast<clang::ImplicitCastExpr>(argument);
  return cast ? cast->getCastKind() == clang::CK_LValueToRValue : llvm::isa<clang::CallExpr>(argument->IgnoreParens());
}

/// What a function could reach through an argument: nothing, a "pointer" or a "callback".
const char *reachThrough(const clang::Expr *argument, Layouts &layouts, clang::ASTContext &context,
                         const Program &program) {
  const clang::Expr *plain = argument->IgnoreParenCasts();
  if (llvm::isa<clang::StringLiteral, clang::PredefinedExpr>(plain) ||
      argument->isNullPointerConstant(context, clang::Expr::NPC_NeverValueDependent))
    return nullptr;
  if (plain->getType()->isFunctionType() || argument->getType()->isFunctionPointerType())
    return "callback";
  if (argument->getType()->isPointerType() || plain->getType()->isPointerType() || plain->getType()->isArrayType())
    return "pointer";
  std::optional<ShapeId> shape =
      argument->getType()->isRecordType() ? layouts.shapeOf(argument->getType()) : std::nullopt;
  auto isPointer = [](const Shape::Member &member) { return member.type.isPointer(); };
  return shape && llvm::any_of(program.shapes[*shape].members, isPointer) ? "pointer" : nullptr;
}

} // namespace

std::optional<Operand> FunctionTranslator::call(const clang::CallExpr *expr, const std::optional<Expr> &destination,
                                                clang::QualType pointee) {
  auto here = code_.at(expr->getBeginLoc());
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  if (!callee)
    return indirectCall(expr, destination);
  if (source_.unit().isLibrary() && callee->getName().starts_with("__unheap_") && !callee->hasBody())
    return modelCall(expr, destination);
  if (isPredicate(callee))
    code_.refuseProgram("the predicate '" + callee->getNameAsString() + "' can only be asserted or assumed");
  std::optional<Intrinsic> intrinsic = intrinsicNamed(symbolOf(callee));
  bool isOnPredicate = (intrinsic == Intrinsic::Assert || intrinsic == Intrinsic::Assume) && expr->getNumArgs() == 1 &&
                       mentionsPredicate(expr->getArg(0));
  Linker &linker = translation_.linker();
  if (intrinsic == Intrinsic::Nondet && destination && !linker.definitionOf(callee) && expr->getNumArgs() == 0) {
    copy(*destination, temporaryObject(expr->getType()), expr->getType());
    return std::nullopt;
  }
  if (intrinsic && !takesFormatApart(*intrinsic, expr))
    intrinsic.reset();
  if (intrinsic && (isViolation(callee, linker.options()) || isOnPredicate || !linker.definitionOf(callee)))
    return intrinsicCall(*intrinsic, expr, pointee);
  if (callee->getName().starts_with("__builtin_") && !linker.definitionOf(callee))
    if (std::optional<Expr> number = folded(expr))
      return Operand{*number, typeOf(expr->getType())};
  if (callee->getName() == "__builtin_constant_p") // An optimiser may know more than Clang's parser.
    return Operand{code_.havoc(Type::machine(1, false), Origin::Unmodelled, "whether the compiler sees a constant"),
                   typeOf(expr->getType())};
  // Compilers compute these themselves, whatever the program defines under their names.
  if (llvm::is_contained({clang::Builtin::BIabs, clang::Builtin::BIlabs, clang::Builtin::BIllabs},
                         callee->getBuiltinID()) &&
      linker.definitionOf(callee) && !linker.stubFor(callee) && expr->getNumArgs() == 1) {
    const Operand number = arithmetic_.convert(operand(expr->getArg(0)), typeOf(expr->getType()));
    Expr plain = arithmetic_.represent(number);
    return Operand{choose(
                       less(plain, constant(0)), number.type,
                       [&] { return arithmetic_.apply(clang::BO_Sub, {constant(0), number.type}, number); },
                       [&] { return plain; }),
                   number.type};
  }
  const clang::FunctionDecl *definition = genericModelFor(expr);
  if (!definition)
    definition = linker.bodyOf(callee);
  if (!definition)
    return externalCall(expr);
  if (!source_.unit().isLibrary() && noticesOpenResult(definition->getName(), useOf(expr), survey_.readsErrno()))
    definition = linker.withOpenResult(definition);
  return directCall(expr, definition, destination);
}

/// For a function such as `__builtin_isnan`, which takes any floating type.
const clang::FunctionDecl *FunctionTranslator::genericModelFor(const clang::CallExpr *expr) {
  llvm::StringRef name = expr->getDirectCallee()->getName();
  const clang::QualType type =
      expr->getNumArgs() > 0 ? expr->getArg(expr->getNumArgs() - 1)->getType() : context_.IntTy;
  if (!name.consume_front("__builtin_") || !type->isRealFloatingType())
    return nullptr;
  return translation_.linker().libraryFunction("__unheap_" + name.str() + "_" +
                                               "fdl"[static_cast<int>(formatOf(type))]);
}

ResultUse FunctionTranslator::useOf(const clang::Expr *expr) const {
  return expr == discarded_ ? ResultUse::None : expr == tested_.expr ? tested_.use : ResultUse::Value;
}

Expr FunctionTranslator::callValue(const clang::CallExpr *expr, clang::QualType pointee) {
  Type type = typeOf(expr->getType());
  if (std::optional<Operand> result = call(expr, {}, pointee))
    return arithmetic_.convert(*result, type).value;
  return code_.havoc(type, Origin::Uninitialised, "the result of a function that returns none");
}

std::vector<Operand> FunctionTranslator::arguments(llvm::ArrayRef<const clang::Expr *> exprs) {
  std::vector<Operand> values;
  std::vector<std::size_t> marks;
  auto hasEffects = [&](const clang::Expr *expr) { return expr->HasSideEffects(context_); };
  for (auto [index, expr] : llvm::enumerate(exprs)) {
    if (!isAggregate(expr->getType()) || isWide(expr->getType()))
      values.push_back(anyOperand(expr));
    else if (isPassedInPlace(expr) || llvm::none_of(exprs.drop_front(index + 1), hasEffects))
      values.push_back({aggregate(expr), Type::pointer()});
    else
      values.push_back({snapshot(expr), Type::pointer()});
    marks.push_back(code_.mark());
  }
  for (auto [value, mark] : llvm::reverse(llvm::zip(values, marks)))
    value.value = code_.valueAt(mark, value.value, value.type);
  return values;
}

std::vector<Operand> FunctionTranslator::arguments(const clang::CallExpr *expr) {
  return arguments({expr->getArgs(), expr->getNumArgs()});
}

std::optional<Operand> FunctionTranslator::directCall(const clang::CallExpr *expr,
                                                      const clang::FunctionDecl *definition,
                                                      const std::optional<Expr> &destination) {
  std::vector<Operand> values = arguments(expr);
  if (!agreesWith(expr, context_, definition)) {
    code_.emit(GiveUp{"a call of '" + definition->getNameAsString() + "' does not match its definition"});
    return std::nullopt;
  }
  translation_.functionFor(definition);
  unsigned fixed = definition->getNumParams();
  std::vector<Operand> passed;
  for (auto [value, parameter] : llvm::zip_first(llvm::ArrayRef(values).take_front(fixed), definition->parameters())) {
    std::optional<Type> taken = translation_.sourceOf(definition).layouts().scalarOf(parameter->getType());
    passed.push_back(taken ? takenAs(value, *taken) : value);
  }
  if (survey_.readsVariadicArguments(definition))
    passed.push_back({packVariadic(expr, llvm::ArrayRef(values).drop_front(fixed)), Type::pointer()});
  else
    readUnusedRecords(llvm::ArrayRef(expr->getArgs(), expr->getNumArgs()).drop_front(fixed),
                      llvm::ArrayRef(values).drop_front(fixed));
  if (destination)
    passed.insert(passed.begin(), {*destination, Type::pointer()});
  std::optional<Operand> result = invoke(definition, passed, expr != discarded_);
  std::optional<Type> expected = layouts_.scalarOf(expr->getType());
  return result && expected ? takenAs(*result, *expected) : result;
}

/// What one side of a call finds in a register where the other side, by its own declaration, has put `given`.
Operand FunctionTranslator::takenAs(const Operand &given, Type taken) {
  unsigned givenBits = 8 * program_.bytesOf(given.type), takenBits = 8 * program_.bytesOf(taken);
  if (taken.bits == 1 && given.type != taken)
    return {wrap(taken, arithmetic_.valueAs(given, Type::machine(8, false))), taken};
  if (takenBits <= givenBits || (given.value.isConstant() && given.value.value() >= 0))
    return given;
  Type wide = Type::machine(takenBits, false);
  Expr usual = wrap(Type::machine(32, false), arithmetic_.valueAs(given, wide));
  Expr rest = code_.havoc(wide, Origin::Unspecified, "a value that is passed as a wider type gets other high bits");
  return {wrap(wide, usual + rest * constant(powerOfTwo(givenBits))), wide};
}

std::optional<Operand> FunctionTranslator::invoke(const clang::FunctionDecl *definition,
                                                  const std::vector<Operand> &values, bool isUsed) {
  Call statement{translation_.functionFor(definition)};
  for (auto [index, value] : llvm::enumerate(values)) {
    VarId parameter = program_.functions[statement.callee].parameters[index];
    statement.arguments.push_back(arithmetic_.valueAs(value, program_.variables[parameter].type));
  }
  std::optional<Type> result = isUsed ? program_.functions[statement.callee].result : std::nullopt;
  return emitCall(std::move(statement), result, definition->getNameAsString());
}

std::optional<Operand> FunctionTranslator::emitCall(Call statement, std::optional<Type> result,
                                                    const std::string &name) {
  auto withResult = [&](VarId target) { return Call{statement.callee, std::move(statement.arguments), target}; };
  std::optional<Operand> returned;
  if (result)
    returned = {code_.produce(name + "_result", *result, withResult), *result};
  else
    code_.emit(std::move(statement));
  passOnLongJump();
  return returned;
}

std::optional<Operand> FunctionTranslator::invokeModel(llvm::StringRef name, const std::vector<Operand> &values) {
  return invoke(translation_.linker().libraryFunction(name), values, true);
}

std::optional<Operand> FunctionTranslator::indirectCall(const clang::CallExpr *expr,
                                                        const std::optional<Expr> &destination) {
  std::vector<const clang::Expr *> exprs = {expr->getCallee()};
  llvm::append_range(exprs, expr->arguments());
  std::vector<Operand> values = arguments(exprs);
  if (destination)
    values.insert(values.begin() + 1, {*destination, Type::pointer()});
  const auto *prototype = expr->getCallee()->getType()->getPointeeType()->getAs<clang::FunctionProtoType>();
  Signature signature{.isVariadic = prototype && prototype->isVariadic()};
  std::size_t extras = signature.isVariadic ? expr->getNumArgs() - prototype->getNumParams() : 0;
  Call statement{.arguments = {values.front().value}};
  for (const Operand &value : llvm::ArrayRef(values).drop_front().drop_back(extras)) {
    signature.parameters.push_back(value.type);
    statement.arguments.push_back(arithmetic_.represent(value));
  }
  signature.passing.push_back(passingOf(expr->getType(), context_));
  for (const clang::Expr *argument : llvm::ArrayRef(exprs).drop_front().drop_back(extras))
    signature.passing.push_back(passingOf(argument->getType(), context_));
  if (signature.isVariadic)
    statement.arguments.push_back(packVariadic(expr, llvm::ArrayRef(values).take_back(extras)));
  if (!destination && !expr->getType()->isVoidType())
    signature.result = typeOf(expr->getType());
  statement.callee = translation_.indirectCallee(signature);
  return emitCall(std::move(statement), signature.result, "call");
}

std::optional<Operand> FunctionTranslator::externalCall(const clang::CallExpr *expr) {
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  std::string name = callee->getNameAsString();
  const clang::Builtin::Context &builtins = context_.BuiltinInfo;
  unsigned id = callee->getBuiltinID();
  auto isFloating = [](const clang::Expr *argument) { return argument->getType()->isFloatingType(); };
  bool isFloatingOperation =
      id != 0 && (builtins.isConst(id) || (builtins.isConstWithoutErrnoAndExceptions(id) && !survey_.readsErrno())) &&
      llvm::any_of(expr->arguments(), isFloating);
  if (id != 0 && !isFloatingOperation && !builtins.isPredefinedLibFunction(id) && !builtins.isLibFunction(id))
    code_.refuse("'" + name + "' is not supported");
  for (const clang::Expr *argument : expr->arguments())
    discardArgument(argument);
  if (isFloatingOperation)
    return Operand{code_.havoc(typeOf(expr->getType()), Origin::Unmodelled, "the result of " + name),
                   typeOf(expr->getType())};
  bool hasResult = !expr->getType()->isVoidType() && !isAggregate(expr->getType());
  if (!translation_.options().assumePureExternals) {
    code_.emit(callWithoutBody(name));
    return hasResult ? std::optional(zeroOf(expr->getType())) : std::nullopt;
  }
  program_.addAssumption("'" + name + "' has no side effects");
  for (const clang::Expr *argument : expr->arguments())
    if (const char *reach = reachThrough(argument, layouts_, context_, program_))
      translation_.warn({source_.locate(expr->getBeginLoc()),
                         "'" + name + "' has no body and is given a " + reach + ", which it is assumed not to use"});
  if (callee->isNoReturn())
    code_.emit(Stop{});
  if (!hasResult)
    return std::nullopt;
  if (suppliesInput(callee, translation_.options()))
    return input(expr);
  Type type = typeOf(expr->getType());
  return Operand{arbitrary(type, Origin::Uninitialised, "the result of " + name), type};
}

/// Evaluates an argument that nothing reads. A string literal then needs no block.
void FunctionTranslator::discardArgument(const clang::Expr *argument) {
  if (!llvm::isa<clang::StringLiteral, clang::PredefinedExpr>(argument->IgnoreParenCasts()))
    discard(argument);
}

Operand FunctionTranslator::zeroOf(clang::QualType type) {
  return {arithmetic_.represent({constant(0), typeOf(type)}), typeOf(type)};
}

} // namespace unheap::frontend
