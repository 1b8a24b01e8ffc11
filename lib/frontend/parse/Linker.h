#pragma once

#include "Unit.h"

#include <clang/AST/Decl.h>

namespace unheap::frontend {

inline constexpr llvm::StringLiteral fuzzerEntry = "LLVMFuzzerTestOneInput";

/// Parses the files, and finds what each declaration refers to, as a C linker would.
class Linker {
public:
  Linker(const FrontendOptions &options, llvm::raw_ostream &diagnostics);

  /// The user's files.
  const std::vector<std::unique_ptr<Unit>> &units() const { return units_; }
  ir::DataModel dataModel() const { return units_.front()->dataModel(); }
  const FrontendOptions &options() const { return options_; }
  const Unit &unitOf(const clang::Decl *declaration) const;

  /// The user's definition, or null.
  const clang::FunctionDecl *definitionOf(const clang::FunctionDecl *function) const;
  /// The definition, or for a variable without one, the same declaration whichever is given.
  const clang::VarDecl *definitionOf(const clang::VarDecl *variable);
  /// The model of a function of the C library, or null.
  const clang::FunctionDecl *libraryFunction(llvm::StringRef name);
  /// The user's definition, else the library's model, else null.
  const clang::FunctionDecl *bodyOf(const clang::FunctionDecl *function);
  /// A body from `bodyOf`, or the variant of a model that returns everything that the standards allow.
  const clang::FunctionDecl *withOpenResult(const clang::FunctionDecl *body);
  /// The user's own `malloc` and `realloc`, which the C library then calls too.
  std::vector<const clang::FunctionDecl *> replacedAllocators() const;
  /// Without a `main`, libFuzzer's entry point stands for it.
  const clang::FunctionDecl *entry(const std::string &name) const;
  const clang::FunctionDecl *externalFunction(llvm::StringRef symbol) const;
  auto externalNames() const { return symbols_.keys(); }
  /// The functions that run before the entry function, and those that run at the exit, each in their order.
  std::vector<const clang::FunctionDecl *> constructors() const;
  std::vector<const clang::FunctionDecl *> destructors() const;
  /// The user's replacement for a function, or null.
  const clang::FunctionDecl *stubFor(const clang::FunctionDecl *function) const;

  /// One declaration of each function that the files use and do not define, whether or not a run can call it.
  std::vector<const clang::FunctionDecl *> undefinedFunctions() const;

private:
  const clang::FunctionDecl *ownAllocator(llvm::StringRef name) const;
  void add(const Unit &unit);
  void addDeclaration(const clang::Decl *declaration);
  void define(const clang::NamedDecl *definition);
  /// The definition of a function or a global variable, through any aliases, or null.
  const clang::NamedDecl *resolve(const clang::NamedDecl *declaration) const;
  const clang::NamedDecl *throughAliases(const clang::NamedDecl *definition) const;
  /// `role` names it in the error for one that several files define as `static`.
  const clang::FunctionDecl *functionNamed(const std::string &name, const std::string &role) const;
  void loadLibrary();
  // Stubs.cpp
  void addReplacement(llvm::StringRef text);
  void linkFileLocals();
  std::string describe(const clang::Decl *declaration) const;

  const FrontendOptions &options_;
  llvm::raw_ostream &diagnostics_;
  std::vector<std::unique_ptr<Unit>> units_;
  std::unique_ptr<Unit> library_;
  llvm::DenseMap<const clang::ASTContext *, const Unit *> unitsByContext_;
  llvm::StringMap<const clang::NamedDecl *> symbols_;
  /// What each file defines, `static` or not.
  llvm::DenseMap<std::pair<const clang::ASTContext *, llvm::StringRef>, const clang::NamedDecl *> fileSymbols_;
  llvm::StringMap<const clang::FunctionDecl *> libraryFunctions_;
  llvm::StringMap<const clang::VarDecl *> undefinedVariables_;
  std::vector<const clang::FunctionDecl *> usedFunctions_;
  std::vector<const clang::FunctionDecl *> hooks_; ///< Constructors and destructors.
  bool isReadingStubs_ = false;
  llvm::StringMap<const clang::FunctionDecl *> stubs_;
  llvm::DenseMap<const clang::FunctionDecl *, const clang::FunctionDecl *> fileLocalStubs_;
  llvm::StringMap<const clang::VarDecl *> libraryVariables_;
};

/// The name that a linker sees, which an `asm` label can change.
llvm::StringRef symbolOf(const clang::NamedDecl *declaration);

/// Whether this is a variable's definition, tentative or not.
bool isDefinition(const clang::VarDecl *variable);

} // namespace unheap::frontend
