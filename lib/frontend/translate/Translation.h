#pragma once

#include "CodeBuilder.h"
#include "Survey.h"

#include <map>

namespace unheap::frontend {

/// Where a C variable lives: in an IR variable, or in the block that one points to.
struct Home {
  VarId variable;
  bool isInMemory;
};

/// What a caller and a callee must agree on about a value, beyond its type in the IR.
struct Passing {
  bool isFloating = false;
  bool isRecord = false;
  std::uint64_t bits = 0; ///< Of either of those.
  bool operator==(const Passing &) const = default;
};
Passing passingOf(clang::QualType type, const clang::ASTContext &context);

/// How a function is called in the IR. An aggregate is passed by its address. The address for an aggregate result comes
/// first, and that of the variadic arguments last.
struct Signature {
  std::vector<Type> parameters; ///< Without the address of the variadic arguments.
  std::optional<Type> result;
  bool isVariadic = false;
  std::vector<Passing> passing; ///< Of the result, and then of each parameter in C.
  bool operator==(const Signature &) const = default;
};

/// Builds a program from what its entry function can reach. Each function and global is translated when first named.
class Translation {
public:
  Translation(const FrontendOptions &options, llvm::raw_ostream &diagnostics);

  Program run();

  const FrontendOptions &options() const { return options_; }
  Program &program() { return program_; }
  Linker &linker() { return linker_; }
  const Survey &survey() const { return survey_; }
  Source &sourceOf(const clang::Decl *declaration);

  void warn(Warning warning);

  FunctionId functionFor(const clang::FunctionDecl *definition);
  Expr pointerTo(const clang::FunctionDecl *function);
  /// A stand-in callee, whose first argument is a function pointer. `run` replaces its calls by a choice of real ones.
  FunctionId indirectCallee(Signature signature);

  Home globalFor(const clang::VarDecl *definition);
  /// A read-only block that holds a string and its terminator.
  Expr literalFor(const clang::StringLiteral *literal, Source &source);

  /// The value of `&&label`. All labels lie in one block that cannot be accessed.
  Expr addressOfLabel(const clang::LabelDecl *label);

  /// The globals through which `longjmp` speaks to the callers.
  struct LongJump {
    VarId target; ///< The ticket of the `setjmp` that it is on its way to, or 0.
    VarId result;
    VarId tickets; ///< The last that was handed out.
  };
  const LongJump &longJump();

  /// The predicate of this name. The first use gives its parameters.
  PredicateId predicateFor(const Predicate &predicate);

private:
  FunctionId standInFor(const clang::FunctionDecl *function, const std::optional<std::string> &obstacle = {});
  void translateWaiting();
  void resolveIndirectCalls(Function &function);
  void dispatch(const Stmt &statement, const Signature &signature, Block &out) const;
  void listUndefinedFunctions();

  const FrontendOptions &options_;
  Program program_;
  Linker linker_;
  Survey survey_;
  Source::Shared shared_;
  llvm::DenseMap<const Unit *, std::unique_ptr<Source>> sources_;

  llvm::DenseMap<const clang::FunctionDecl *, FunctionId> functions_;
  std::map<FunctionId, Signature> signatures_;
  llvm::StringMap<FunctionId> stubs_;
  std::vector<FunctionId> pointedTo_; ///< The function at index i has the block -1 - i.
  llvm::DenseMap<std::size_t, std::size_t> pointerIndices_;
  std::vector<Signature> indirectSignatures_;
  llvm::DenseMap<const clang::VarDecl *, Home> globals_;
  std::map<std::pair<unsigned, std::string>, VarId> literals_;
  llvm::StringMap<PredicateId> predicates_;
  std::optional<VarId> labelBlock_;
  llvm::DenseMap<const clang::LabelDecl *, std::size_t> labelOffsets_;
  std::optional<LongJump> longJump_;
  std::deque<const clang::DeclaratorDecl *> waiting_;

  Function start_;
  Block allocations_;
  std::vector<std::pair<const clang::VarDecl *, Block>> initialisations_;
};

/// The variable that points to the block of a C variable. A proof calls it as C does: `&queue`, or an array's name.
Variable holderOf(const clang::VarDecl *variable, Location location);

/// Whether its values live in memory: those of a struct, a union, an array or a wide number.
bool isAggregate(clang::QualType type);

} // namespace unheap::frontend
