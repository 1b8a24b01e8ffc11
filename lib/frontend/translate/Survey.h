#pragma once

#include "parse/Linker.h"

#include <clang/AST/Expr.h>

#include <deque>
#include <set>

namespace unheap::frontend {

/// Whether the statement is a block, at whose end the variables and compound literals in it die.
bool isBlock(const clang::Stmt *statement);

/// What must be known about the code before it is translated: where variables live, and what jumps pass over.
class Survey {
public:
  /// A link in the chain of the blocks and variables that are in scope at a point, innermost first.
  struct Binding {
    const clang::Stmt *block;
    const clang::VarDecl *variable; ///< Null for the start of the block.
    const Binding *outer;
    unsigned position; ///< Positions count the nodes of the tree in source order.
  };

  explicit Survey(Linker &linker) : linker_(linker) {}

  /// Surveys a definition, with all the user's code and data that it can reach.
  void add(const clang::FunctionDecl *definition);

  bool isAddressTaken(const clang::VarDecl *definition) const { return addressTaken_.contains(definition); }
  /// An integer local that only ever holds a cast pointer, and so can be a pointer.
  bool carriesPointer(const clang::VarDecl *local) const { return carriers_.lookup(local); }
  bool isReadByItsInitialiser(const clang::VarDecl *local) const { return selfReferring_.contains(local); }
  bool readsVariadicArguments(const clang::FunctionDecl *definition) const { return variadic_.contains(definition); }
  bool makesPointersFromNumbers() const { return makesPointersFromNumbers_; }
  /// Whether the program could notice that the address in a pointer of this type has wrapped around.
  bool noticesWrapping(clang::QualType pointer, bool isStepSigned) const;
  /// Whether it adds to a cast pointer, other than to cast a nearby address back at once.
  bool movesAddresses() const { return movesAddresses_; }
  /// Whether a variadic argument may be a floating-point number, or be taken for one.
  bool mixesVariadicClasses() const { return mixesVariadicClasses_; }
  bool readsErrno() const { return usesAnyOf("__errno_location"); }
  /// Whether the user's code mentions one of these functions, which stand between spaces, and does not define it.
  bool usesAnyOf(llvm::StringRef names) const;
  bool jumpsBetweenFunctions() const { return jumpsBetweenFunctions_; }
  std::vector<const clang::CallExpr *> setJumpsIn(const clang::FunctionDecl *function) const {
    return setJumps_.lookup(function);
  }
  /// The labels of the function whose addresses are taken.
  std::vector<const clang::LabelDecl *> addressedLabelsIn(const clang::FunctionDecl *function) const {
    return addressedLabels_.lookup(function);
  }
  const std::set<std::string> &stubbedFunctions() const { return stubbed_; }
  /// Whether a function is only ever the whole condition of an assertion or an assumption: first one, later the other.
  bool isUsedAsPredicate(llvm::StringRef name) const;

  /// `target` is a label, a case or a call of `setjmp`.
  const Binding *bindingsAt(const clang::Stmt *target) const { return targets_.at(target).bindings; }
  bool contains(const clang::Stmt *block, const clang::Stmt *target) const;
  bool mayBeUsedAfter(const clang::VarDecl *local, const clang::Stmt *target) const;
  /// Whether a backward jump within the variable's block passes its declaration. The variable lives on meanwhile.
  bool isRevisited(const clang::VarDecl *local) const { return revisited_.contains(local); }
  std::vector<const clang::VarDecl *> revisitedIn(const clang::Stmt *block) const { return revisitedIn_.lookup(block); }
  /// The compound literals that may be evaluated again while their object lives, which is until the block ends.
  std::vector<const clang::CompoundLiteralExpr *> repeatedIn(const clang::Stmt *block) const {
    return repeatedIn_.lookup(block);
  }

private:
  struct Target {
    const Binding *bindings;
    unsigned position;
    unsigned earliest; ///< No code before this position can run after the target.
  };
  struct Literal {
    const clang::CompoundLiteralExpr *expr;
    const clang::Stmt *block;
    unsigned position;
  };
  struct Uses {
    unsigned all = 0;
    unsigned asserted = 0;
    unsigned assumed = 0;
    bool isAssumedFirst = false;
  };

  void reach(const clang::NamedDecl *definition);
  void survey(const clang::NamedDecl *definition);
  void walk(const clang::Stmt *statement);
  void walkChildren(const clang::Stmt *statement);
  void walkBlock(const clang::Stmt *block);
  void walkBounds(clang::QualType type);
  void walkDeclaration(const clang::Decl *declaration);
  void walkExpression(const clang::Expr *expr);
  void noteTarget(const clang::Stmt *target);
  void noteJump(const clang::Stmt *label);
  void noteCall(const clang::CallExpr *call);
  void noteFunction(const clang::FunctionDecl *function);
  void noteReference(const clang::DeclRefExpr *reference);
  void noteRepeated(const Literal &literal);
  void noteUseOfAddresses(const clang::BinaryOperator *expr);
  void noteCheck(const clang::Expr *condition, bool isAssumed);
  void noteAssignment(const clang::VarDecl *variable, const clang::Expr *value);
  bool isInLibrary() const { return linker_.unitOf(current_).isLibrary(); }
  bool isCastPointer(const clang::Expr *expr) const;

  Linker &linker_;
  llvm::DenseSet<const clang::NamedDecl *> reached_;
  std::deque<const clang::NamedDecl *> waiting_;

  llvm::DenseSet<const clang::VarDecl *> addressTaken_, selfReferring_, revisited_;
  llvm::DenseMap<const clang::VarDecl *, bool> carriers_;
  llvm::DenseMap<const clang::VarDecl *, unsigned> lastUse_;
  llvm::DenseSet<const clang::NamedDecl *> variadic_;
  bool makesPointersFromNumbers_ = false;
  llvm::StringSet<> usedFromLibrary_;
  std::set<std::string> stubbed_;
  bool jumpsBetweenFunctions_ = false;
  llvm::DenseMap<const clang::Decl *, std::vector<const clang::CallExpr *>> setJumps_;
  llvm::DenseMap<const clang::Decl *, std::vector<const clang::LabelDecl *>> addressedLabels_;
  bool mixesVariadicClasses_ = false;
  bool comparesAddresses_ = false, comparesRecords_ = false, movesAddresses_ = false;
  llvm::StringMap<Uses> functionUses_;
  std::deque<Binding> allBindings_;
  llvm::DenseMap<const clang::Stmt *, Target> targets_;
  llvm::DenseMap<const clang::Stmt *, std::pair<unsigned, unsigned>> extents_;
  llvm::DenseMap<const clang::Stmt *, std::vector<const clang::VarDecl *>> revisitedIn_;
  llvm::DenseMap<const clang::Stmt *, std::vector<const clang::CompoundLiteralExpr *>> repeatedIn_;

  // Where the walk is.
  const clang::NamedDecl *current_ = nullptr;
  const Binding *bindings_ = nullptr;
  const clang::VarDecl *initialising_ = nullptr;
  std::vector<const clang::Stmt *> currentTargets_;
  std::vector<Literal> currentLiterals_;
  std::optional<unsigned> outermostLoop_;
  bool jumpsBack_ = false;
  bool isInNearPointer_ = false;
  unsigned position_ = 0, nesting_ = 0, depth_ = 0;
};

} // namespace unheap::frontend
