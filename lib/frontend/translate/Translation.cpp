#include "Translation.h"

#include "Checks.h"
#include "FunctionTranslator.h"
#include "annotations/Preconditions.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

#include <clang/Basic/SourceManager.h>

namespace unheap::frontend {
namespace {

constexpr std::uint32_t firstIndirectCallee = 1U << 31U;

Expr functionPointer(std::size_t index) { return makePointer(constant(-1 - static_cast<Integer>(index)), constant(0)); }

Type scalarOrRefuse(Source &source, clang::QualType type, const clang::Decl *declaration) {
  std::optional<Type> scalar = source.layouts().scalarOf(type);
  if (!scalar)
    throw UnsupportedConstruct("the type '" + type.getAsString() + "' is not supported",
                               source.unit().describe(declaration->getLocation()));
  return *scalar;
}

/// Whether a call can go to a function. Integers that differ only in their sign cannot stand for each other.
bool canCall(const Signature &call, const Signature &function) {
  return call.parameters == function.parameters && call.isVariadic == function.isVariadic &&
         call.passing == function.passing && (!call.result || call.result == function.result);
}

} // namespace

Variable holderOf(const clang::VarDecl *variable, Location location) {
  std::string name = variable->getNameAsString();
  bool isArray = variable->getType()->isArrayType();
  return {isArray ? name : name + "_addr", Type::pointer(), Role::Temporary, location, std::nullopt,
          isArray ? name : '&' + name};
}

Passing passingOf(clang::QualType type, const clang::ASTContext &context) {
  bool isFloating = type->isFloatingType(), isRecord = type->isRecordType();
  return {isFloating, isRecord, isFloating || isRecord ? context.getTypeSize(type) : 0};
}

bool isAggregate(clang::QualType type) { return type->isRecordType() || type->isArrayType() || isWide(type); }

Translation::Translation(const FrontendOptions &options, llvm::raw_ostream &diagnostics)
    : options_(options), linker_(options, diagnostics), survey_(linker_) {
  program_.dataModel = linker_.dataModel();
  for (const std::unique_ptr<Unit> &unit : linker_.units())
    sourceOf(unit->context().getTranslationUnitDecl());
}

Program Translation::run() {
  const clang::FunctionDecl *entry = linker_.entry(options_.entry);
  for (const clang::FunctionDecl *allocator : linker_.replacedAllocators()) {
    survey_.add(allocator);
    program_.addAssumption("the C library calls the program's own allocator only for the blocks that it returns");
  }
  // What the program uses decides how its code is translated, so all of it is surveyed first.
  for (const auto &roots : {linker_.constructors(), linker_.destructors(), std::vector{entry}})
    for (const clang::FunctionDecl *root : roots)
      survey_.add(root);
  if (entry->getName() == fuzzerEntry)
    survey_.add(linker_.externalFunction("LLVMFuzzerInitialize"));
  for (const std::string &name : survey_.stubbedFunctions())
    program_.addAssumption("the stub for '" + name + "' does all that the function may do");
  PreconditionChecks preconditions(*this);
  start_.name = "start";
  FunctionTranslator(*this, sourceOf(entry), start_).callEntry(entry);
  Block entryCall = std::exchange(start_.body, {});
  translateWaiting();

  // Clang lets an initialiser read an earlier constant of its file.
  auto orderOf = [&](const clang::VarDecl *variable) {
    auto isOwner = [&](const std::unique_ptr<Unit> &unit) { return unit.get() == &linker_.unitOf(variable); };
    return llvm::find_if(linker_.units(), isOwner);
  };
  std::ranges::sort(initialisations_, [&](const auto &left, const auto &right) {
    if (&left.first->getASTContext() != &right.first->getASTContext())
      return orderOf(left.first) < orderOf(right.first);
    return left.first->getASTContext().getSourceManager().isBeforeInTranslationUnit(left.first->getLocation(),
                                                                                    right.first->getLocation());
  });
  start_.body = std::move(allocations_);
  for (auto &[variable, statements] : initialisations_)
    std::ranges::move(statements, std::back_inserter(start_.body));
  std::ranges::move(entryCall, std::back_inserter(start_.body));
  program_.start = program_.functions.add(std::move(start_));

  if (!indirectSignatures_.empty())
    for (Function &function : program_.functions)
      resolveIndirectCalls(function);
  preconditions.insert();
  guardCastAddresses(program_);
  listUndefinedFunctions();
  return std::move(program_);
}

void Translation::translateWaiting() {
  for (; !waiting_.empty(); waiting_.pop_front()) {
    Source &source = sourceOf(waiting_.front());
    if (const auto *definition = llvm::dyn_cast<clang::FunctionDecl>(waiting_.front())) {
      // A copy, because the table grows meanwhile.
      FunctionId id = functions_.at(definition);
      Function function = program_.functions[id];
      FunctionTranslator(*this, source, function).translateBody(definition);
      program_.functions[id] = std::move(function);
    } else {
      const auto *variable = llvm::cast<clang::VarDecl>(waiting_.front());
      FunctionTranslator(*this, source, start_).initialiseGlobal(variable, globals_.lookup(variable), allocations_);
      initialisations_.emplace_back(variable, std::exchange(start_.body, {}));
    }
  }
}

Source &Translation::sourceOf(const clang::Decl *declaration) {
  const Unit &unit = linker_.unitOf(declaration);
  std::unique_ptr<Source> &source = sources_[&unit];
  if (!source)
    source = std::make_unique<Source>(unit, program_, shared_);
  return *source;
}

void Translation::warn(Warning warning) {
  if (!llvm::is_contained(program_.warnings, warning))
    program_.warnings.push_back(std::move(warning));
}

FunctionId Translation::functionFor(const clang::FunctionDecl *definition) {
  if (auto known = functions_.find(definition); known != functions_.end())
    return known->second;
  survey_.add(definition);
  Source &source = sourceOf(definition);
  Function function{.name = definition->getNameAsString(),
                    .location = source.locate(definition->getLocation()),
                    .isLibrary = source.unit().isLibrary()};
  auto addParameter = [&](std::string name, Type type, Role role, const clang::Decl *declaration) {
    function.parameters.push_back(
        program_.variables.add({std::move(name), type, role, source.locate(declaration->getLocation())}));
  };
  clang::QualType result = definition->getReturnType();
  if (isAggregate(result))
    addParameter("result", Type::pointer(), Role::Temporary, definition);
  else if (!result->isVoidType())
    function.result = scalarOrRefuse(source, result, definition);
  for (const clang::ParmVarDecl *parameter : definition->parameters()) {
    std::string name = parameter->getName().empty() ? "unnamed" : parameter->getNameAsString();
    if (isAggregate(parameter->getType()))
      addParameter(name + "_argument", Type::pointer(), Role::Temporary, parameter);
    else
      addParameter(name, scalarOrRefuse(source, parameter->getType(), parameter), Role::User, parameter);
  }
  Signature signature{.result = function.result, .isVariadic = definition->isVariadic()};
  for (VarId parameter : function.parameters)
    signature.parameters.push_back(program_.variables[parameter].type);
  signature.passing.push_back(passingOf(result, definition->getASTContext()));
  for (const clang::ParmVarDecl *parameter : definition->parameters())
    signature.passing.push_back(passingOf(parameter->getType(), definition->getASTContext()));
  if (survey_.readsVariadicArguments(definition))
    addParameter("arguments", Type::pointer(), Role::Temporary, definition);
  waiting_.push_back(definition);
  FunctionId id = program_.functions.add(std::move(function));
  signatures_[id] = std::move(signature);
  return functions_[definition] = id;
}

/// Gives a function without a body or a translation an identity, or an error function its meaning.
FunctionId Translation::standInFor(const clang::FunctionDecl *function, const std::optional<std::string> &obstacle) {
  auto [entry, isNew] = stubs_.try_emplace(function->getName());
  if (isNew) {
    std::string name = function->getNameAsString();
    Function stub{.name = name, .isLibrary = true};
    if (isViolation(function, options_))
      stub.body.emplace_back(errorCall(name, boolean(false)));
    else
      stub.body.emplace_back(obstacle ? GiveUp{*obstacle} : callWithoutBody(name));
    entry->second = program_.functions.add(std::move(stub));
  }
  return entry->second;
}

Expr Translation::pointerTo(const clang::FunctionDecl *function) {
  const clang::FunctionDecl *definition = isViolation(function, options_) ? nullptr : linker_.bodyOf(function);
  FunctionId id{};
  try {
    id = definition ? functionFor(linker_.withOpenResult(definition)) : standInFor(function);
  } catch (const UnsupportedConstruct &construct) {
    id = standInFor(function, construct.what());
  }
  auto [index, isNew] = pointerIndices_.try_emplace(indexOf(id), pointedTo_.size());
  if (isNew)
    pointedTo_.push_back(id);
  return functionPointer(index->second);
}

FunctionId Translation::indirectCallee(Signature signature) {
  std::size_t index = llvm::find(indirectSignatures_, signature) - indirectSignatures_.begin();
  if (index == indirectSignatures_.size())
    indirectSignatures_.push_back(std::move(signature));
  return static_cast<FunctionId>(firstIndirectCallee + index);
}

void Translation::resolveIndirectCalls(Function &function) {
  rewriteStatements(function.body, [&](Stmt statement, Block &out) {
    const auto *call = statement.as<Call>();
    if (call && indexOf(call->callee) >= firstIndirectCallee)
      dispatch(statement, indirectSignatures_[indexOf(call->callee) - firstIndirectCallee], out);
    else
      out.push_back(std::move(statement));
  });
}

void Translation::dispatch(const Stmt &statement, const Signature &signature, Block &out) const {
  const Call &call = *statement.as<Call>();
  std::vector<Choice> choices;
  for (auto [index, id] : llvm::enumerate(pointedTo_)) {
    const Function &function = program_.functions[id];
    Expr isChosen = equal(call.arguments[0], functionPointer(index));
    // A variadic function that never reads its further arguments has no parameter for them.
    auto arguments = llvm::ArrayRef(call.arguments).drop_front().take_front(function.parameters.size());
    if (auto stub = stubs_.find(function.name); stub != stubs_.end() && stub->second == id)
      choices.push_back({isChosen, {Stmt(function.body[0])}});
    else if (canCall(signature, signatures_.at(id)))
      choices.push_back({isChosen, {Call{id, arguments.vec(), call.result}}});
    else
      continue;
    choices.back().body[0].location = statement.location;
  }
  Block otherwise = {
      Stmt(GiveUp{"a call through a pointer that is not to a function of that type"}, statement.location)};
  std::ranges::move(chooseAmong(choices, std::move(otherwise), statement.location), std::back_inserter(out));
}

Home Translation::globalFor(const clang::VarDecl *definition) {
  if (auto known = globals_.find(definition); known != globals_.end())
    return known->second;
  Source &source = sourceOf(definition);
  Location location = source.locate(definition->getLocation());
  std::optional<Type> scalar = source.layouts().scalarOf(definition->getType());
  bool isInMemory = !scalar || survey_.isAddressTaken(definition);
  VarId id =
      program_.variables.add(isInMemory ? holderOf(definition, location)
                                        : Variable{definition->getNameAsString(), *scalar, Role::User, location});
  waiting_.push_back(definition);
  return globals_[definition] = {id, isInMemory};
}

Expr Translation::literalFor(const clang::StringLiteral *literal, Source &source) {
  auto [entry, isNew] = literals_.try_emplace({literal->getCharByteWidth(), literal->getBytes().str()});
  if (isNew) {
    entry->second = program_.addVariable("string", Type::pointer(), Role::Temporary);
    Function holder;
    FunctionTranslator(*this, source, holder).allocateLiteral(literal, entry->second);
    std::ranges::move(holder.body, std::back_inserter(allocations_));
  }
  return program_.ref(entry->second);
}

Expr Translation::addressOfLabel(const clang::LabelDecl *label) {
  if (!labelBlock_) {
    labelBlock_ = program_.addVariable("labels", Type::pointer(), Role::Temporary);
    allocations_.emplace_back(Allocate{*labelBlock_, constant(0), Storage::Static, true, std::nullopt, "labels"});
  }
  return advance(program_.ref(*labelBlock_),
                 constant(labelOffsets_.try_emplace(label, labelOffsets_.size() + 1).first->second));
}

const Translation::LongJump &Translation::longJump() {
  auto global = [&](const char *name, bool isSigned) {
    return program_.addVariable(name, Type::machine(32, isSigned), Role::Temporary);
  };
  if (!longJump_)
    longJump_ = {global("longjmp_target", false), global("longjmp_result", true), global("setjmp_tickets", false)};
  return *longJump_;
}

PredicateId Translation::predicateFor(const Predicate &predicate) {
  auto [entry, isNew] = predicates_.try_emplace(predicate.name);
  if (isNew)
    entry->second = program_.predicates.add(predicate);
  return entry->second;
}

void Translation::listUndefinedFunctions() {
  for (const llvm::StringRef name : linker_.externalNames())
    program_.externalNames.push_back(name.str());
  for (const clang::FunctionDecl *function : linker_.undefinedFunctions()) {
    std::optional<Intrinsic> intrinsic = intrinsicNamed(function->getName());
    clang::QualType result = function->getReturnType();
    if (intrinsic == Intrinsic::Error || intrinsic == Intrinsic::Assert || intrinsic == Intrinsic::Assume)
      program_.undefinedIntrinsics.push_back(function->getNameAsString());
    else if (intrinsic >= Intrinsic::Accessible || (intrinsic == Intrinsic::Nondet && isAggregate(result)))
      program_.intrinsicsBeyondC.push_back(function->getNameAsString());
    else if (suppliesInput(function, options_) && sourceOf(function).layouts().scalarOf(result) &&
             (intrinsic || !linker_.bodyOf(function)))
      program_.inputFunctions.push_back({function->getNameAsString(), portableName(result), result->isFloatingType()});
  }
}

} // namespace unheap::frontend
