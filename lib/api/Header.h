#pragma once

#include "Effects.h"

#include <llvm/ADT/StringSet.h>

namespace unheap::api {

/// Thrown with the reason why the driver cannot call a function.
struct Uncallable {
  std::string reason;
};

/// A function of the header that has a definition.
struct Entry {
  Prototype prototype;
  const clang::FunctionDecl *declaration;
  const clang::FunctionDecl *definition;
  const Effects *effects;

  unsigned arity() const { return declaration->getNumParams(); }
  clang::QualType typeOf(unsigned parameter) const { return declaration->getParamDecl(parameter)->getType(); }
  std::string nameOf(unsigned parameter) const;
  /// For messages, as in `'key'` or `parameter 2`.
  std::string describe(unsigned parameter) const;
};

/// The header, as a file that includes it sees it.
class Header {
public:
  /// The linker's last file only includes the header.
  Header(const frontend::Linker &linker, const std::string &path);

  const clang::ASTContext &context() const { return unit_.context(); }
  /// Each once, in order. A header that declares none stands for the user's headers that it includes.
  const std::vector<const clang::FunctionDecl *> &functions() const { return functions_; }
  Prototype prototypeOf(const clang::FunctionDecl *function) const;

  std::set<std::string> ownNames() const;
  /// An identifier like `wanted` that means nothing yet, and is not among `taken`.
  std::string freeName(std::string wanted, const std::set<std::string> &taken) const;
  /// The declaration of a variable that can be assigned to, with a hole for its name.
  Pattern declarator(clang::QualType type) const;

  /// Adds C to `declarations` that completes a struct of the module's, unless the header does. Throws `Uncallable`.
  void reveal(const clang::RecordDecl *record, std::vector<std::string> &declarations) const;
  /// The same for all that the expressions in `body` need.
  void reveal(const clang::Stmt *body, std::vector<std::string> &declarations) const;

private:
  bool declares(const clang::NamedDecl *foreign) const;

  const frontend::Unit &unit_;
  std::vector<const clang::FunctionDecl *> functions_;
  llvm::StringSet<> names_, completeRecords_;
};

} // namespace unheap::api
