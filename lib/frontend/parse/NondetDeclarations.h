#pragma once

#include <clang/Sema/ExternalSemaSource.h>
#include <llvm/ADT/StringMap.h>

namespace unheap::frontend {

/// Gives a nondet function that a file calls without declaring it the type that its name says, in place of C's `int`.
class NondetDeclarations : public clang::ExternalSemaSource {
public:
  bool LookupUnqualified(clang::LookupResult &result, clang::Scope *scope) override;

private:
  llvm::StringMap<clang::FunctionDecl *> declared_;
};

} // namespace unheap::frontend
