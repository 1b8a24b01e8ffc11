#pragma once

#include "Text.h"
#include "unheap/rewrite/emit/Emit.h"

namespace unheap::emit {

/// Prints a program whose arithmetic is spelt out as one C function. The targets differ in the virtual functions.
class CPrinter {
public:
  CPrinter(const ir::Program &source, Output &result);
  virtual ~CPrinter() = default;

  void printFile(std::string_view origin);

protected:
  /// What the file is for, and how to use it.
  virtual std::vector<std::string> heading() const = 0;
  /// Claims the names of the target's own declarations, before the program's variables get theirs.
  virtual void claimNames() {}
  /// Everything before the entry point.
  virtual void printDeclarations() = 0;
  virtual std::string integerType() const = 0;
  /// The function that holds the program.
  virtual std::string entryPoint() const { return "int main(void)"; }
  /// Everything after that function.
  virtual void printEnding() {}

  virtual std::string assertion(const std::string &condition) const { return "assert(" + condition + ");"; }
  virtual std::string predicateAssertion(const std::string &call) const { return assertion(call); }
  virtual std::string assumption(const std::string &condition) const { return "assume(" + condition + ");"; }
  virtual void printAssume(const ir::Expr &condition) { line(assumption(text(condition))); }
  virtual void printHavoc(const ir::Havoc &havoc) = 0;
  /// `New`, `Read` and `Write`.
  virtual void printHeapOperation(const ir::Stmt &statement);
  /// What stands before a stream's index.
  virtual std::string elementsOf(ir::VarId stream) const { return nameOf(stream); }
  /// An argument of a predicate.
  virtual std::string argumentText(const ir::Expr &argument);
  /// A chance to put `verbatim` text in place of parts of an expression.
  virtual ir::Expr adapt(const ir::Expr &expr) = 0;
  /// Adapts the operands. In a choice between two constants, which would be an `int`, the first is put in `widening`.
  ir::Expr adaptOperands(const ir::Expr &expr, llvm::function_ref<std::string(const std::string &)> widening = nullptr);

  /// Text that is printed as a primary expression.
  ir::Expr verbatim(std::string spelling);
  std::string text(const ir::Expr &expr);
  const std::string &nameOf(ir::VarId variable) const { return variableNames_[variable]; }
  const std::string &nameOf(ir::PredicateId predicate) const { return predicateNames_[predicate]; }

  struct Signature {
    std::string parameters; ///< With their types.
    std::string arguments;
  };
  /// A predicate without parameters gets a dummy, which TriCera needs.
  Signature signatureOf(ir::PredicateId predicate) const;

  void line(const std::string &content);
  /// Lines that are laid out already.
  void lines(std::string_view content);
  void printList(const std::string &opening, const std::vector<std::string> &items, const std::string &closing);
  [[noreturn]] void refuse(const std::string &message) const;

  const ir::Program &program;
  Identifiers identifiers;
  std::vector<ir::VarId> usedStreams;
  std::vector<ir::PredicateId> usedPredicates;

private:
  void nameEverything();
  void printVariables();
  void printBody(std::span<const ir::Stmt> statements);
  void printStatement(const ir::Stmt &statement);
  void printIf(const ir::If &first);
  void printLoop(const ir::Loop &loop);
  std::string call(ir::PredicateId predicate, const std::vector<ir::Expr> &arguments);
  std::string remark(const std::string &detail) const;

  std::string &out_;
  std::size_t depth_ = 0;
  ir::Location location_;
  std::vector<ir::VarId> usedIntegers_;
  Table<ir::VarId, std::string> variableNames_;
  Table<ir::PredicateId, std::string> predicateNames_;
  Table<ir::LabelId, std::string> labelNames_; ///< Empty where nothing jumps to the label.
  std::vector<std::string> verbatim_;
};

void printForTriCera(const ir::Program &program, std::string_view origin, Output &output);
void printForSeaHorn(ir::Program program, std::string_view origin, Output &output);
void printNormalized(const ir::Program &program, std::string_view origin, Output &output);

} // namespace unheap::emit
