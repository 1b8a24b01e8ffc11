#pragma once

#include "Annotations.h"
#include "unheap/frontend/Remarks.h"
#include "unheap/ir/Program.h"

namespace unheap::frontend {

class Linker;
class Translation;

/// The `requires` clauses of a definition, each once. Where it can, a clause comes from the defining file.
std::vector<const Annotation *> preconditionsOf(const Linker &linker, const clang::FunctionDecl *definition);

/// Throws the fault of a `requires` clause that compiles in no file.
/// One that is valid ACSL but not supported counts only with `needsAll`, as for a driver.
void rejectFaultyPreconditions(const Linker &linker, bool needsAll);

/// Makes an assertion of each precondition, at each call.
class PreconditionChecks {
public:
  /// Asks for the translation of the tests.
  explicit PreconditionChecks(Translation &translation);
  /// Call this once all functions are translated, and all calls are direct.
  void insert();

private:
  struct Test {
    std::string function;
    ir::Location definition;
    ir::FunctionId id;
    std::string text;
    std::string place;
  };

  void requirePurity(const Test &test) const;
  void check(const ir::Stmt &call, ir::Function &caller, ir::Block &out);

  ir::Program &program_;
  std::vector<Test> tests_;
};

Remarks remarksOf(Translation &translation);

} // namespace unheap::frontend
