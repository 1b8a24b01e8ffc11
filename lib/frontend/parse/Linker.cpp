#include "Linker.h"

#include "Library.h"
#include "unheap/support/Error.h"

#include <clang/AST/Attr.h>
#include <llvm/ADT/SmallPtrSet.h>

namespace unheap::frontend {
namespace {

constexpr std::array<llvm::StringRef, 2> replaceableAllocators = {"malloc", "realloc"};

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

/// A linker merges the tentative definitions of several files into the largest.
bool isLargerCommon(const clang::NamedDecl *definition, const clang::NamedDecl *earlier) {
  auto bitsOf = [](const clang::NamedDecl *variable) {
    return variable->getASTContext().getTypeSize(llvm::cast<clang::VarDecl>(variable)->getType());
  };
  return llvm::isa<clang::VarDecl>(definition) && !definition->hasAttr<clang::WeakAttr>() && yieldsToOthers(earlier) &&
         bitsOf(definition) > bitsOf(earlier);
}

template <typename... Attributes> bool isInStartUpSection(const clang::Decl *declaration) {
  auto runs = [](const auto *attribute) {
    auto hasPrefix = [&](llvm::StringRef prefix) { return attribute->getName().starts_with(prefix); };
    return attribute &&
           llvm::any_of(std::array{".init_array", ".preinit_array", ".fini_array", ".ctors", ".dtors"}, hasPrefix);
  };
  return (runs(declaration->getAttr<Attributes>()) || ...);
}

/// Those that have the attribute. Among equals, the linker keeps the order of the files.
template <typename Attribute>
std::vector<const clang::FunctionDecl *> inOrderOfPriority(llvm::ArrayRef<const clang::FunctionDecl *> functions) {
  std::multimap<int, const clang::FunctionDecl *> ordered;
  for (const clang::FunctionDecl *function : functions)
    if (const auto *attribute = function->getAttr<Attribute>())
      ordered.emplace(attribute->getPriority(), function);
  const auto chosen = llvm::make_second_range(ordered);
  return {chosen.begin(), chosen.end()};
}

/// What makes a declaration act without being called, if anything does.
const char *hiddenActionOf(const clang::Decl *declaration) {
  if (llvm::isa<clang::FileScopeAsmDecl>(declaration))
    return "inline assembly is";
  if (isInStartUpSection<clang::SectionAttr, clang::PragmaClangDataSectionAttr, clang::PragmaClangRelroSectionAttr,
                         clang::PragmaClangRodataSectionAttr>(declaration))
    return "a start-up section is";
  if (declaration->hasAttr<clang::IFuncAttr>())
    return "the ifunc attribute is";
  const auto *variable = llvm::dyn_cast<clang::VarDecl>(declaration);
  return variable && variable->hasGlobalStorage() && variable->getStorageClass() == clang::SC_Register
             ? "a global register variable is"
             : nullptr;
}

} // namespace

llvm::StringRef symbolOf(const clang::NamedDecl *declaration) {
  const auto *label = declaration->getMostRecentDecl()->getAttr<clang::AsmLabelAttr>();
  return label ? label->getLabel() : declaration->getName();
}

bool isDefinition(const clang::VarDecl *variable) {
  return variable->isThisDeclarationADefinition() != clang::VarDecl::DeclarationOnly;
}

Linker::Linker(const FrontendOptions &options, llvm::raw_ostream &diagnostics)
    : options_(options), diagnostics_(diagnostics) {
  for (const Command &command : commandsFor(options)) {
    units_.push_back(Unit::parse(command, diagnostics));
    if (units_.back()->dataModel() != dataModel())
      throw Error(ErrorKind::Usage, "this file has another data model than " + units_[0]->describe({}), command.file);
    isReadingStubs_ = command.holdsStubs;
    add(*units_.back());
  }
  linkFileLocals();
  for (const std::string &stub : options.stubs)
    if (isReplacement(stub))
      addReplacement(stub);
}

void Linker::add(const Unit &unit) {
  unitsByContext_[&unit.context()] = &unit;
  for (const clang::Decl *declaration : unit.context().getTranslationUnitDecl()->decls())
    addDeclaration(declaration);
}

void Linker::addDeclaration(const clang::Decl *declaration) {
  if (const char *action = hiddenActionOf(declaration))
    throw Error(ErrorKind::Unsupported, std::string(action) + " not supported", describe(declaration));
  if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration)) {
    if (function->isUsed())
      usedFunctions_.push_back(function);
    if (function->doesThisDeclarationHaveABody() || function->hasAttr<clang::AliasAttr>())
      define(function);
    if (function->doesThisDeclarationHaveABody() &&
        (function->hasAttr<clang::ConstructorAttr>() || function->hasAttr<clang::DestructorAttr>()))
      hooks_.push_back(function);
    for (const clang::Decl *inner : function->decls())
      addDeclaration(inner);
  } else if (const auto *variable = llvm::dyn_cast<clang::VarDecl>(declaration)) {
    bool hasSymbol =
        variable->isFileVarDecl() || (variable->isStaticLocal() && variable->hasAttr<clang::AsmLabelAttr>());
    if (hasSymbol && definitionInFile(variable) == variable)
      define(variable);
  }
}

void Linker::define(const clang::NamedDecl *definition) {
  fileSymbols_[{&definition->getASTContext(), symbolOf(definition)}] = definition;
  if (!definition->hasExternalFormalLinkage())
    return;
  if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(definition);
      function && isReadingStubs_ && !yieldsToOthers(function)) {
    if (const auto [stub, isFirst] = stubs_.try_emplace(symbolOf(function), function); !isFirst)
      throw Error(ErrorKind::Compilation,
                  "'" + function->getNameAsString() + "' already has a stub at " + describe(stub->second),
                  describe(function));
    symbols_[symbolOf(function)] = function;
    return;
  }
  if (stubs_.contains(symbolOf(definition)))
    return;
  auto [entry, isNew] = symbols_.try_emplace(symbolOf(definition), definition);
  const clang::NamedDecl *earlier = entry->second;
  if (isNew)
    return;
  if (earlier->getKind() != definition->getKind() || (!yieldsToOthers(earlier) && !yieldsToOthers(definition)))
    throw Error(ErrorKind::Compilation,
                "'" + definition->getNameAsString() + "' is already defined at " + describe(earlier),
                describe(definition));
  if (earlier->hasAttr<clang::WeakAttr>() ? !definition->hasAttr<clang::WeakAttr>()
                                          : !yieldsToOthers(definition) || isLargerCommon(definition, earlier))
    entry->second = definition;
}

const Unit &Linker::unitOf(const clang::Decl *declaration) const {
  return *unitsByContext_.lookup(&declaration->getASTContext());
}

std::string Linker::describe(const clang::Decl *declaration) const {
  return unitOf(declaration).describe(declaration->getLocation());
}

const clang::NamedDecl *Linker::resolve(const clang::NamedDecl *declaration) const {
  const clang::NamedDecl *own = fileSymbols_.lookup({&declaration->getASTContext(), symbolOf(declaration)});
  if (own && !own->hasExternalFormalLinkage())
    return throughAliases(own);
  return declaration->hasExternalFormalLinkage() ? throughAliases(symbols_.lookup(symbolOf(declaration))) : nullptr;
}

const clang::NamedDecl *Linker::throughAliases(const clang::NamedDecl *definition) const {
  llvm::SmallPtrSet<const clang::NamedDecl *, 2> seen;
  while (const auto *alias = definition ? definition->getAttr<clang::AliasAttr>() : nullptr) {
    if (!seen.insert(definition).second)
      throw Error(ErrorKind::Compilation, "this alias refers to itself", describe(definition));
    const clang::NamedDecl *own = fileSymbols_.lookup({&definition->getASTContext(), alias->getAliasee()});
    if (!own && !definition->hasAttr<clang::WeakRefAttr>())
      throw Error(ErrorKind::Compilation, "this alias refers to nothing that its file defines", describe(definition));
    definition = own ? own : symbols_.lookup(alias->getAliasee());
  }
  return definition;
}

const clang::FunctionDecl *Linker::definitionOf(const clang::FunctionDecl *function) const {
  if (unitOf(function).isLibrary())
    return llvm::is_contained(replaceableAllocators, function->getName()) ? ownAllocator(function->getName()) : nullptr;
  if (const clang::FunctionDecl *stub = stubFor(function))
    return stub;
  // Overloads share a name, and a `static` one needs no linker.
  const clang::FunctionDecl *definition = nullptr;
  if (!function->hasExternalFormalLinkage() && function->hasBody(definition))
    return definition;
  return llvm::dyn_cast_or_null<clang::FunctionDecl>(resolve(function));
}

const clang::VarDecl *Linker::definitionOf(const clang::VarDecl *variable) {
  if (variable->hasLocalStorage() || variable->isStaticLocal())
    return variable;
  const auto *definition = llvm::dyn_cast_or_null<clang::VarDecl>(resolve(variable));
  if (!definition && unitOf(variable).isLibrary())
    return variable;
  if (!definition && llvm::is_contained({"optarg", "optind", "opterr", "optopt"}, symbolOf(variable))) {
    loadLibrary();
    definition = libraryVariables_.lookup(symbolOf(variable));
  }
  return definition ? definition : undefinedVariables_.try_emplace(symbolOf(variable), variable).first->second;
}

const clang::FunctionDecl *Linker::externalFunction(llvm::StringRef symbol) const {
  return llvm::dyn_cast_or_null<clang::FunctionDecl>(throughAliases(symbols_.lookup(symbol)));
}

std::vector<const clang::FunctionDecl *> Linker::replacedAllocators() const {
  std::vector<const clang::FunctionDecl *> definitions;
  for (llvm::StringRef name : replaceableAllocators)
    if (const clang::FunctionDecl *definition = ownAllocator(name))
      definitions.push_back(definition);
  return definitions;
}

const clang::FunctionDecl *Linker::ownAllocator(llvm::StringRef name) const {
  const clang::FunctionDecl *stub = stubs_.lookup(name);
  return stub ? stub : externalFunction(name);
}

void Linker::loadLibrary() {
  if (library_)
    return;
  library_ = Unit::parseLibrary(dataModel(), diagnostics_);
  unitsByContext_[&library_->context()] = library_.get();
  for (const clang::Decl *declaration : library_->context().getTranslationUnitDecl()->decls()) {
    if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration); function && function->hasBody())
      libraryFunctions_[function->getName()] = function->getDefinition();
    else if (const auto *variable = llvm::dyn_cast<clang::VarDecl>(declaration))
      libraryVariables_[variable->getName()] = variable;
  }
}

const clang::FunctionDecl *Linker::libraryFunction(llvm::StringRef name) {
  loadLibrary();
  return libraryFunctions_.lookup(name);
}

const clang::FunctionDecl *Linker::bodyOf(const clang::FunctionDecl *function) {
  if (const clang::FunctionDecl *definition = definitionOf(function))
    return definition;
  if (unitOf(function).isLibrary())
    return function->getDefinition();
  llvm::StringRef name = plainName(symbolOf(function));
  if (const clang::FunctionDecl *model = libraryFunction(name))
    return model->isStatic() ? nullptr : model;
  return name == symbolOf(function) ? nullptr : libraryFunction("__unheap_" + name.str());
}

const clang::FunctionDecl *Linker::withOpenResult(const clang::FunctionDecl *body) {
  const clang::FunctionDecl *open =
      unitOf(body).isLibrary() ? libraryFunction("__unheap_open_" + body->getNameAsString()) : nullptr;
  return open ? open : body;
}

const clang::FunctionDecl *Linker::functionNamed(const std::string &name, const std::string &role) const {
  if (const clang::FunctionDecl *function = externalFunction(name))
    return function;
  const clang::FunctionDecl *found = nullptr;
  for (const std::unique_ptr<Unit> &unit : units_)
    for (const clang::Decl *declaration : unit->context().getTranslationUnitDecl()->decls()) {
      const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
      if (!function || !function->doesThisDeclarationHaveABody() || function->getName() != name)
        continue;
      if (found)
        throw Error(ErrorKind::Usage, role + " '" + name + "' is also defined at " + describe(found),
                    describe(function));
      found = function;
    }
  return found;
}

const clang::FunctionDecl *Linker::entry(const std::string &name) const {
  const clang::FunctionDecl *found = functionNamed(name, "the entry function");
  if (!found && name == "main")
    found = externalFunction(fuzzerEntry);
  if (!found)
    throw Error(ErrorKind::Usage,
                "there is no function '" + name + "' to start from; name one with --entry, or a header with --api",
                units_.size() == 1 ? units_[0]->describe({}) : "");
  return found;
}

std::vector<const clang::FunctionDecl *> Linker::constructors() const {
  return inOrderOfPriority<clang::ConstructorAttr>(hooks_);
}

std::vector<const clang::FunctionDecl *> Linker::destructors() const {
  std::vector<const clang::FunctionDecl *> functions = inOrderOfPriority<clang::DestructorAttr>(hooks_);
  std::ranges::reverse(functions);
  return functions;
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
