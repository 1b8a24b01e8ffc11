#pragma once

#include "annotations/Annotations.h"
#include "project/Commands.h"

#include <clang/AST/ASTContext.h>
#include <llvm/ADT/StringSet.h>

namespace unheap::frontend {

/// A parsed file. Clang has returned by the time that anything looks at its tree, so the translator may throw.
class Unit {
public:
  struct Warning {
    clang::SourceLocation location;
    std::string text;
  };

  /// Throws an `Error` when the file cannot be read, does not compile, or passes a limit.
  static std::unique_ptr<Unit> parse(const Command &command, llvm::raw_ostream &diagnostics);
  /// The models of the C library.
  static std::unique_ptr<Unit> parseLibrary(ir::DataModel dataModel, llvm::raw_ostream &diagnostics);
  /// A digest of the file as the preprocessor leaves it, and of the headers that it reads, or else of the error.
  static std::string digestOfText(const Command &command);
  ~Unit();

  clang::ASTContext &context() const;
  bool isLibrary() const { return isLibrary_; }
  ir::DataModel dataModel() const { return dataModel_; }
  const std::vector<Warning> &warnings() const { return warnings_; }
  /// The names that TriCera's dollar comments declare.
  const llvm::StringSet<> &commentedPredicates() const;
  /// The body of a macro without parameters, or the value of an enumerator, at the end of the file.
  std::optional<std::string> constantNamed(llvm::StringRef name) const;
  const std::vector<Annotation> &annotations() const { return annotations_; }

  /// The file itself, then the headers that it read, but for the system's.
  std::vector<clang::FileID> userFiles() const;
  std::string fileName(clang::FileID file) const;
  /// `file:line:column`.
  std::string describe(clang::SourceLocation location) const;

private:
  struct Compiler;

  Unit(Command command, bool isLibrary);
  static std::unique_ptr<Unit> parseText(const Command &command, const std::string &text,
                                         llvm::raw_ostream &diagnostics);
  std::unique_ptr<Unit> withTests(const std::string &text, llvm::raw_ostream &diagnostics);
  void draftTests(const std::string &text);
  const clang::FunctionDecl *testFor(std::size_t annotation) const;
  void compile(llvm::StringRef path, std::unique_ptr<llvm::MemoryBuffer> text, llvm::raw_ostream &diagnostics);
  std::vector<clang::FileID> files() const;
  void refuseFastMath() const;
  void refuseSupersededHeaders() const;

  Command command_;
  bool isLibrary_;
  ir::DataModel dataModel_ = ir::DataModel::LP64;
  std::vector<Warning> warnings_;
  std::vector<Annotation> annotations_;
  std::unique_ptr<Compiler> compiler_;
};

} // namespace unheap::frontend
