// The start and the end of the program.
#include "FunctionTranslator.h"

namespace unheap::frontend {

void FunctionTranslator::callEntry(const clang::FunctionDecl *entry) {
  auto here = code_.at(entry->getLocation());
  translation_.functionFor(entry);
  code_.openScope();
  for (const clang::FunctionDecl *constructor : translation_.linker().constructors())
    callHook(constructor);
  if (entry->getName() == fuzzerEntry)
    callAsFuzzer(entry);
  else
    callWithArbitraryArguments(entry);
  auto end = code_.at(entry->getEndLoc());
  code_.closeScope();
  exitProgram();
}

void FunctionTranslator::callWithArbitraryArguments(const clang::FunctionDecl *entry) {
  std::vector<Operand> values;
  if (isAggregate(entry->getReturnType()))
    values.push_back({temporaryObject(entry->getReturnType()), Type::pointer()});
  for (const clang::ParmVarDecl *parameter : entry->parameters())
    values.push_back(entryArgument(entry, parameter, values));
  if (survey_.readsVariadicArguments(entry))
    code_.refuse("a variadic entry function is not supported");
  invoke(entry, values, false);
}

void FunctionTranslator::callAsFuzzer(const clang::FunctionDecl *entry) {
  if (entry->getNumParams() != 2 || !entry->getParamDecl(0)->getType()->isPointerType() ||
      isAggregate(entry->getReturnType()))
    code_.refuse("libFuzzer's entry point takes a pointer and a size");
  if (const clang::FunctionDecl *initialiser = translation_.linker().externalFunction("LLVMFuzzerInitialize"))
    callHook(initialiser);
  program_.addAssumption("the entry point is called once");
  const Operand size = *invokeModel("__unheap_fuzzer_input_size", {});
  const Operand data = *invokeModel("__unheap_fuzzer_input", {size});
  invoke(entry, {data, size}, false);
  code_.emit(Free{data.value});
}

void FunctionTranslator::callHook(const clang::FunctionDecl *hook) {
  code_.orGiveUp([&] {
    if (isAggregate(hook->getReturnType()) || survey_.readsVariadicArguments(hook) ||
        llvm::any_of(hook->parameters(), [](const clang::ParmVarDecl *parameter) {
          return parameter->isUsed() || isAggregate(parameter->getType());
        }))
      code_.refuse("the parameters or the result of '" + hook->getNameAsString() + "' are not supported");
    invoke(hook, std::vector<Operand>(hook->getNumParams(), {constant(0), Type::machine(32, true)}), false);
  });
}

void FunctionTranslator::exitProgram() {
  auto runHandlers = [&] {
    if (survey_.usesAnyOf("atexit"))
      invoke(translation_.linker().libraryFunction("__unheap_run_exit_handlers"), {}, false);
  };
  runHandlers();
  const auto destructors = translation_.linker().destructors();
  for (const clang::FunctionDecl *destructor : destructors)
    callHook(destructor);
  if (!destructors.empty()) // They may have registered more.
    runHandlers();
  code_.emit(Stop{});
}

Operand FunctionTranslator::entryArgument(const clang::FunctionDecl *entry, const clang::ParmVarDecl *parameter,
                                          llvm::ArrayRef<Operand> earlier) {
  auto here = code_.at(parameter->getLocation());
  std::string name = parameter->getName().empty() ? "unnamed" : parameter->getNameAsString();
  if (isAggregate(parameter->getType()))
    return {temporaryObject(parameter->getType()), Type::pointer()};
  Type type = typeOf(parameter->getType());
  bool takesCommandLine =
      entry->isMain() && entry->getNumParams() >= 2 && entry->getParamDecl(1)->getType()->isPointerType();
  bool isNeeded = parameter->isUsed() || (takesCommandLine && earlier.empty() && entry->getParamDecl(1)->isUsed());
  if (!isNeeded && (takesCommandLine || type.isPointer()))
    return zeroOf(parameter->getType());
  if (takesCommandLine && earlier.size() == 1)
    return *invokeModel("__unheap_arguments", {earlier[0]});
  if (takesCommandLine && !earlier.empty())
    code_.refuse("the environment parameter of 'main' is not supported");

  VarId argument = code_.local(name, type, Role::Temporary);
  code_.assign(argument, arbitrary(type, Origin::Input, name));
  if (takesCommandLine) {
    code_.emit(Assume{less(constant(0), program_.ref(argument))});
    program_.addAssumption(name + " is at least 1");
  } else if (type.isPointer()) {
    program_.addAssumption("the parameter '" + name + "' of " + entry->getNameAsString() + " points to no object");
  }
  return {program_.ref(argument), type};
}

} // namespace unheap::frontend
