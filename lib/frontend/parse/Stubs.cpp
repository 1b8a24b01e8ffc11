// The part of the linker that puts one function in the place of another.
#include "Linker.h"

#include "unheap/support/Error.h"

#include <clang/Basic/SourceManager.h>
#include <llvm/Support/Path.h>

namespace unheap::frontend {
namespace {

constexpr llvm::StringLiteral fileLocalPrefix = "__CPROVER_file_local_";

/// The name under which CBMC lets other files call or replace a `static` function.
std::string exportedNameOf(const clang::FunctionDecl *function) {
  const clang::SourceManager &sources = function->getASTContext().getSourceManager();
  std::string file = llvm::sys::path::filename(sources.getFilename(sources.getFileLoc(function->getLocation()))).str();
  std::ranges::replace_if(file, [](char c) { return !llvm::isAlnum(c); }, '_');
  return (fileLocalPrefix + file + "_" + function->getName()).str();
}

} // namespace

void Linker::addReplacement(llvm::StringRef text) {
  const auto [name, replacement] = text.split('=');
  const clang::FunctionDecl *stub = functionNamed(replacement.str(), "the stub");
  if (!stub)
    throw Error(ErrorKind::Usage, "--stub: there is no function '" + replacement.str() + "' with a body");
  auto mentionsName = [&, &wanted = name](const std::unique_ptr<Unit> &unit) {
    return !unit->context().getTranslationUnitDecl()->lookup(&unit->context().Idents.get(wanted)).empty();
  };
  auto isNamed = [&wanted = name](const clang::FunctionDecl *function) { return function->getName() == wanted; };
  if (llvm::none_of(units_, mentionsName) && llvm::none_of(usedFunctions_, isNamed))
    throw Error(ErrorKind::Usage, "--stub: the program has no function '" + name.str() + "'");
  stubs_[name] = stub;
}

void Linker::linkFileLocals() {
  auto isExported = [](llvm::StringRef name) { return name.starts_with(fileLocalPrefix); };
  if (llvm::none_of(symbols_.keys(), isExported) &&
      llvm::none_of(usedFunctions_,
                    [&](const clang::FunctionDecl *function) { return isExported(function->getName()); }))
    return;
  for (const std::unique_ptr<Unit> &unit : units_) {
    for (const clang::Decl *declaration : unit->context().getTranslationUnitDecl()->decls()) {
      const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
      if (!function || !function->doesThisDeclarationHaveABody() || function->hasExternalFormalLinkage())
        continue;
      const clang::NamedDecl *exported = symbols_.try_emplace(exportedNameOf(function), function).first->second;
      if (exported->hasExternalFormalLinkage())
        fileLocalStubs_[function] = llvm::dyn_cast<clang::FunctionDecl>(exported);
    }
  }
}

const clang::FunctionDecl *Linker::stubFor(const clang::FunctionDecl *function) const {
  if (const clang::FunctionDecl *stub =
          fileLocalStubs_.empty() ? nullptr : fileLocalStubs_.lookup(function->getDefinition()))
    return stub;
  const clang::FunctionDecl *stub = stubs_.lookup(function->getName());
  return stub ? stub : stubs_.lookup(symbolOf(function));
}

} // namespace unheap::frontend
