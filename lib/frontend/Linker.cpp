#include "Linker.h"

#include "Library.h"
#include "unheap/support/Error.h"

#include <clang/AST/Attr.h>

namespace unheap::frontend {
namespace {

const clang::VarDecl *definitionInFile(const clang::VarDecl *variable) {
  if (const clang::VarDecl *definition = variable->getDefinition())
    return definition;
  // The last tentative definition has the most complete type.
  for (const clang::VarDecl *other = variable->getMostRecentDecl(); other; other = other->getPreviousDecl())
    if (isDefinition(other))
      return other;
  return nullptr;
}

/// Whether another file's definition may take this one's place.
bool yieldsToOthers(const clang::NamedDecl *definition) {
  if (definition->hasAttr<clang::WeakAttr>())
    return true;
  if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(definition))
    return function->isInlined() && !function->isInlineDefinitionExternallyVisible();
  return !llvm::cast<clang::VarDecl>(definition)->hasInit();
}

} // namespace

bool isDefinition(const clang::VarDecl *variable) {
  return variable->isThisDeclarationADefinition() != clang::VarDecl::DeclarationOnly;
}

Linker::Linker(const FrontendOptions &options, llvm::raw_ostream &diagnostics)
    : dataModel_(options.dataModel), diagnostics_(diagnostics) {
  for (const Command &command : commandsFor(options)) {
    units_.push_back(Unit::parse(command, dataModel_, diagnostics));
    add(*units_.back());
  }
}

void Linker::add(const Unit &unit) {
  unitsByContext_[&unit.context()] = &unit;
  auto noteUse = [&](const clang::Decl *declaration) {
    if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration); function && function->isUsed())
      usedFunctions_.push_back(function);
  };
  for (const clang::Decl *declaration : unit.context().getTranslationUnitDecl()->decls()) {
    // These act without being called.
    if (llvm::isa<clang::FileScopeAsmDecl>(declaration))
      throw Error(ErrorKind::Unsupported, "inline assembly is not supported", describe(declaration));
    if (declaration->hasAttr<clang::ConstructorAttr>() || declaration->hasAttr<clang::DestructorAttr>())
      throw Error(ErrorKind::Unsupported, "constructor and destructor functions are not supported",
                  describe(declaration));
    noteUse(declaration);
    if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration)) {
      if (function->doesThisDeclarationHaveABody()) {
        define(function);
        llvm::for_each(function->decls(), noteUse);
      }
    } else if (const auto *variable = llvm::dyn_cast<clang::VarDecl>(declaration)) {
      if (definitionInFile(variable) == variable)
        define(variable);
    }
  }
}

void Linker::define(const clang::NamedDecl *definition) {
  if (!definition->hasExternalFormalLinkage())
    return;
  auto [entry, isNew] = symbols_.try_emplace(definition->getName(), definition);
  const clang::NamedDecl *earlier = entry->second;
  if (isNew)
    return;
  if (earlier->getKind() != definition->getKind() || (!yieldsToOthers(earlier) && !yieldsToOthers(definition)))
    throw Error(ErrorKind::Compilation,
                "'" + definition->getNameAsString() + "' is already defined at " + describe(earlier),
                describe(definition));
  if (earlier->hasAttr<clang::WeakAttr>() ? !definition->hasAttr<clang::WeakAttr>() : !yieldsToOthers(definition))
    entry->second = definition;
}

const Unit &Linker::unitOf(const clang::Decl *declaration) const {
  return *unitsByContext_.lookup(&declaration->getASTContext());
}

std::string Linker::describe(const clang::Decl *declaration) const {
  return unitOf(declaration).describe(declaration->getLocation());
}

const clang::FunctionDecl *Linker::definitionOf(const clang::FunctionDecl *function) const {
  if (unitOf(function).isLibrary())
    return nullptr;
  if (function->hasExternalFormalLinkage())
    return llvm::dyn_cast_or_null<clang::FunctionDecl>(symbols_.lookup(function->getName()));
  const clang::FunctionDecl *definition = nullptr;
  return function->hasBody(definition) ? definition : nullptr;
}

const clang::VarDecl *Linker::definitionOf(const clang::VarDecl *variable) {
  if (variable->hasLocalStorage() || variable->isStaticLocal())
    return variable;
  const clang::VarDecl *definition = variable->hasExternalFormalLinkage()
                                         ? llvm::dyn_cast_or_null<clang::VarDecl>(symbols_.lookup(variable->getName()))
                                         : definitionInFile(variable);
  return definition ? definition : undefinedVariables_.try_emplace(variable->getName(), variable).first->second;
}

const clang::FunctionDecl *Linker::libraryFunction(llvm::StringRef name) {
  if (!library_) {
    library_ = Unit::parseLibrary(dataModel_, diagnostics_);
    unitsByContext_[&library_->context()] = library_.get();
    for (const clang::Decl *declaration : library_->context().getTranslationUnitDecl()->decls())
      if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration); function && function->hasBody())
        libraryFunctions_[function->getName()] = function->getDefinition();
  }
  return libraryFunctions_.lookup(name);
}

const clang::FunctionDecl *Linker::bodyOf(const clang::FunctionDecl *function) {
  if (unitOf(function).isLibrary())
    return function->getDefinition();
  if (const clang::FunctionDecl *definition = definitionOf(function))
    return definition;
  llvm::StringRef name = plainName(function->getName());
  if (const clang::FunctionDecl *model = libraryFunction(name))
    return model->isStatic() ? nullptr : model;
  return name == function->getName() ? nullptr : libraryFunction("__unheap_" + name.str());
}

const clang::FunctionDecl *Linker::entry(const std::string &name) const {
  if (const auto *function = llvm::dyn_cast_or_null<clang::FunctionDecl>(symbols_.lookup(name)))
    return function;
  const clang::FunctionDecl *found = nullptr;
  for (const std::unique_ptr<Unit> &unit : units_)
    for (const clang::Decl *declaration : unit->context().getTranslationUnitDecl()->decls()) {
      const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
      if (!function || !function->doesThisDeclarationHaveABody() || function->getName() != name)
        continue;
      if (found)
        throw Error(ErrorKind::Usage, "the entry function '" + name + "' is also defined at " + describe(found),
                    describe(function));
      found = function;
    }
  if (!found)
    throw Error(ErrorKind::Usage, "there is no function '" + name + "' to start from; name one with --entry",
                units_.size() == 1 ? units_[0]->describe({}) : "");
  return found;
}

std::vector<const clang::FunctionDecl *> Linker::undefinedFunctions() const {
  llvm::StringSet<> seen;
  std::vector<const clang::FunctionDecl *> undefined;
  for (const clang::FunctionDecl *function : usedFunctions_)
    if (!definitionOf(function) && seen.insert(function->getName()).second)
      undefined.push_back(function);
  return undefined;
}

} // namespace unheap::frontend
