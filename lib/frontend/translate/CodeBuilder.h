#pragma once

#include "Source.h"
#include "unheap/support/Error.h"

#include <llvm/Support/SaveAndRestore.h>

namespace unheap::frontend {

using namespace ir;

/// Thrown for a construct without a translation. The code around it catches this, and makes a run give up there.
struct UnsupportedConstruct : Error {
  UnsupportedConstruct(const std::string &message, std::string place, clang::SourceLocation where = {})
      : Error(ErrorKind::Unsupported, message, std::move(place)), location(where) {}
  clang::SourceLocation location; ///< Invalid for one in another function.
};

struct Choice {
  Expr condition;
  Block body;
};

/// A chain of `else if` over conditions that exclude each other. A long one is split, to keep its nesting shallow.
Block chooseAmong(llvm::MutableArrayRef<Choice> choices, Block otherwise, Location location);

/// Appends statements to a function, and keeps track of what must happen when each scope is left.
class CodeBuilder {
public:
  /// Statements go to the end of the function's body, unless `collect` or `appendTo` is running.
  CodeBuilder(Program &program, Function &function, Source &source, bool clearsDeadPointers)
      : program_(program), function_(function), source_(source), clearsDeadPointers_(clearsDeadPointers),
        block_(&function.body) {
    for (VarId parameter : function.parameters)
      locals_.insert(indexOf(parameter));
  }

  /// Statements and refusals have this location for as long as the result lives.
  [[nodiscard]] llvm::SaveAndRestore<clang::SourceLocation> at(clang::SourceLocation location) {
    return {location_, location};
  }
  [[noreturn]] void refuse(const std::string &message) const;
  /// Refuses the whole program, whether or not a run comes here.
  [[noreturn]] void refuseProgram(const std::string &message) const;
  /// Whether `build` meets nothing unsupported. If it does, a `GiveUp` takes the place of all that it has emitted.
  bool orGiveUp(llvm::function_ref<void()> build);
  /// Makes a run give up at each label that has been jumped to and is not there, since its code was dropped.
  void addMissingLabels();

  template <typename Kind> void emit(Kind statement) { emitHere(Stmt(std::move(statement))); }
  void append(Stmt statement);
  void append(Block statements);
  void appendTo(Block &block, llvm::function_ref<void()> build);
  Block collect(llvm::function_ref<void()> build);
  /// Whether control can reach the end of what has been built.
  bool fallsThrough() const;

  VarId local(std::string name, Type type, Role role);
  /// A local that dies with the innermost scope.
  VarId temporary(std::string name, Type type);
  /// Makes the end of the innermost scope drop the variable's hold on its block.
  void clearAtExit(VarId variable);

  /// Emits the statement that `make` gives for a new temporary, and returns the value. `assign` may change its target.
  Expr produce(std::string name, Type type, llvm::function_ref<Stmt(VarId)> make);
  Expr havoc(Type type, Origin origin, std::string source, Location callEnd = {});
  Expr load(const Expr &pointer, Type type, std::string name);
  void assign(VarId target, const Expr &value);
  /// Copies a value to a temporary. `type` matters only for integers.
  Expr save(const Expr &value, Type type, std::string name = "tmp");
  /// Saves a large expression, so that no later pass meets a deep or much shared one.
  Expr limitSize(const Expr &value, Type type);
  /// `Program::exactness`.
  Expr exactness();
  void giveUpIf(const Expr &condition, std::string reason);

  /// A point between two statements of the present block.
  std::size_t mark() const { return block_->size(); }
  /// What `value` was at the mark. Later marks become invalid.
  Expr valueAt(std::size_t mark, const Expr &value, Type type);

  /// `block` is null for the scope of a full expression.
  void openScope(const clang::Stmt *block = nullptr) { scopes_.push_back({block}); }
  /// Returns what must run after the scope, without emitting it.
  Block takeScope();
  void closeScope();
  void atExit(Stmt statement) { scopes_.back().cleanup.push_back(std::move(statement)); }
  void atBlockExit(Stmt statement);
  bool isOpen(const clang::Stmt *block) const;
  std::size_t depth() const { return scopes_.size(); }
  /// The depth of the innermost open block that passes a test.
  std::size_t depthOf(llvm::function_ref<bool(const clang::Stmt *)> test) const;
  /// Emits what a jump out to this depth must do.
  void leaveScopes(std::size_t depth);
  /// Emits what a return must do beyond ending all lifetimes: the calls of cleanup functions.
  void runCleanupFunctions();
  bool hasCleanupFunctions() const;

private:
  struct Scope {
    const clang::Stmt *block;
    Block cleanup;
  };

  void emitHere(Stmt statement);
  bool retarget(VarId target, const Expr &value);

  Program &program_;
  Function &function_;
  Source &source_;
  bool clearsDeadPointers_;
  Block *block_;
  clang::SourceLocation location_;
  std::vector<Scope> scopes_;
  std::size_t emitted_ = 0;
  /// The temporary that the last statement produced.
  std::optional<VarId> fresh_;
  /// The user's locals and parameters, which no callee can change.
  llvm::DenseSet<std::size_t> locals_;
};

} // namespace unheap::frontend
