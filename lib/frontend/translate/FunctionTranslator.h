#pragma once

#include "Arithmetic.h"
#include "Checks.h"
#include "Translation.h"

namespace unheap::frontend {

struct Conversion;

/// An expression of whose value only the truth or the sign matters.
struct TestedValue {
  const clang::Expr *expr = nullptr;
  ResultUse use = ResultUse::Value;
};

/// The value of `stdin`, `stdout` or `stderr`.
inline Expr streamFor(int descriptor) { return makePointer(constant(0), constant(descriptor + 1)); }

/// Translates the code of one function. Each group of members below is defined in the file of that name.
///
/// An expression becomes statements for its accesses and side effects, and an IR expression for its value. Operands
/// are evaluated in Clang's order. Whatever has no case is refused.
class FunctionTranslator {
public:
  FunctionTranslator(Translation &translation, Source &source, Function &function);

  void translateBody(const clang::FunctionDecl *definition);
  void callEntry(const clang::FunctionDecl *entry);
  /// The global's block, if it has one, is allocated by `allocations`, since other initialisers may point to it.
  void initialiseGlobal(const clang::VarDecl *definition, Home home, Block &allocations);
  void allocateLiteral(const clang::StringLiteral *literal, VarId holder);

private:
  /// An lvalue.
  struct Place {
    Expr where; ///< The address, or the IR variable itself.
    clang::QualType type;
    bool isInMemory = true;
    const clang::FieldDecl *bitField = nullptr; ///< `where` is then the address of its struct.
    std::string name;                           ///< For a temporary that holds its value.
  };

  /// One step of a condition: statements to run, then a test.
  struct Test {
    Block before;
    Expr holds;
    Block cleanup; ///< Runs after the test, whatever its outcome.
  };

  /// Where `break` or `continue` goes.
  struct Exit {
    std::size_t depth;
    std::optional<std::variant<Break, Continue, Goto>> jump; ///< Made on first use, when it needs a label.
    unsigned uses = 0;
  };

  /// Where a `longjmp` comes back to a `setjmp`.
  struct Landing {
    VarId ticket; ///< What this activation's `setjmp` has put in the buffer.
    VarId result;
  };

  // Statements.cpp
  void statement(const clang::Stmt *statement);
  void unlabelledStatement(const clang::Stmt *statement);
  void substatement(const clang::Stmt *body);
  void openBlock(const clang::Stmt *block);
  void closeBlock(const clang::Stmt *block);
  void fullExpression(llvm::function_ref<void()> build);
  Test test(const clang::Expr *condition);
  std::vector<Test> tests(const clang::Expr *condition);
  void ifStatement(const clang::IfStmt *branch);
  void guarded(llvm::MutableArrayRef<Test> steps, const clang::Stmt *body);
  void loop(const clang::Expr *before, const clang::Stmt *body, const clang::Expr *step, const clang::Expr *after);
  void breakUnless(const clang::Expr *condition);
  void returnStatement(const clang::Expr *result);
  void returnAggregate(const clang::Expr *result);
  void leaveFunction(std::optional<Expr> result);

  // Jumps.cpp
  void switchStatement(const clang::SwitchStmt *choice);
  bool switchAsChain(const clang::SwitchStmt *choice, const Operand &selector);
  Expr matches(const clang::CaseStmt *label, const Operand &selector);
  LabelId labelFor(const clang::Stmt *target);
  void jumpTo(const clang::Stmt *target);
  void computedGoto(const clang::IndirectGotoStmt *jump);
  void endArraysDeclaredAfter(const clang::Stmt *target);
  void leaveBy(Exit *exit, const char *name);
  void arriveAt(const Exit &exit);

  // LongJumps.cpp
  Landing &landingOf(const clang::CallExpr *setJump);
  Operand setJump(const clang::CallExpr *expr);
  void longJump(const clang::CallExpr *expr);
  /// What follows each call.
  void passOnLongJump();

  // Declarations.cpp
  void declare(const clang::Decl *declaration);
  void declareLocal(const clang::VarDecl *local);
  void bindParameter(const clang::ParmVarDecl *parameter, VarId incoming);
  Home homeOf(const clang::VarDecl *local);
  void beginLife(const clang::VarDecl *local, bool zeroed);
  void endLifeWithScope(const clang::VarDecl *local);
  void cleanUpWithScope(const clang::VarDecl *local, const clang::FunctionDecl *cleanup);
  void evaluateBounds(clang::QualType type);
  bool hasPlainLengths(clang::QualType type) const;
  void requireStackRoom(const Expr &size, bool isAssumed);
  Expr sizeOf(clang::QualType type);
  Expr allocate(VarId holder, clang::QualType type, Storage storage, bool zeroed, std::string name,
                const clang::VarDecl *variable = nullptr);
  Expr alignmentOf(clang::QualType type, const clang::VarDecl *variable) const;
  Expr temporaryObject(clang::QualType type);
  Place compoundLiteral(const clang::CompoundLiteralExpr *literal);
  void reserveRepeated(const clang::CompoundLiteralExpr *literal);

  // Initialisers.cpp
  void initialise(const Place &target, const clang::Expr *initialiser, bool isZeroed);
  void initialiseFromList(const Place &target, const clang::InitListExpr *list, bool isZeroed);
  void initialiseElements(const Place &array, const clang::InitListExpr *list, bool isZeroed, bool isUpdate);
  void losePadding(const Place &object);
  void leaveUninitialised(const Place &object, Range range);
  void initialiseFromString(const Place &target, const clang::StringLiteral *literal, bool isZeroed);
  void initialiseUndefined(const clang::VarDecl *declaration, const Place &target);

  // Places.cpp
  Place place(const clang::Expr *expr);
  Place placeOfAnyType(const clang::Expr *expr);
  Place variablePlace(const clang::VarDecl *variable, clang::QualType type);
  Place placeAt(Home home, const clang::VarDecl *variable);
  Place member(const Place &record, const clang::FieldDecl *field);
  Expr addressOf(const clang::Expr *expr);
  void refuseChangeOfStream(const clang::Expr *target);
  Operand read(const Place &from);
  Operand write(const Place &to, const Operand &operand);
  Expr readBits(const Place &from);
  Expr writeBits(const Place &to, const Expr &number);
  /// The address of an object that holds the value of a struct or union.
  Expr aggregate(const clang::Expr *expr);
  /// The same, in a new object that nothing else can change.
  Expr snapshot(const clang::Expr *expr);
  void aggregateInto(const Expr &destination, const clang::Expr *expr);
  void copy(const Expr &destination, const Expr &origin, clang::QualType type);

  // Expressions.cpp
  Type typeOf(clang::QualType type) const;
  Operand operand(const clang::Expr *expr);
  /// For a wide number, it is the address of a copy. So are the values of `convert`, `read` and `write`.
  Operand anyOperand(const clang::Expr *expr);
  Expr exact(const clang::Expr *expr) { return arithmetic_.represent(operand(expr)); }
  Expr condition(const clang::Expr *expr);
  void discard(const clang::Expr *expr);
  void discardSupported(const clang::Expr *expr);
  Expr value(const clang::Expr *expr);
  std::optional<Expr> folded(const clang::Expr *expr) const;
  Expr cast(const clang::CastExpr *expr);
  Operand convert(const Operand &from, clang::QualType fromType, clang::QualType toType);
  Expr offsetOfMember(const clang::OffsetOfExpr *expr);
  Expr sizeOfExpression(const clang::UnaryExprOrTypeTraitExpr *expr);
  std::optional<Operand> statementExpression(const clang::StmtExpr *expr, const std::optional<Expr> &destination = {});
  [[noreturn]] void refuse(const clang::Stmt *construct);

  // Operators.cpp
  Expr unary(const clang::UnaryOperator *expr);
  Operand increment(const clang::UnaryOperator *expr, bool isUsed);
  Expr binary(const clang::BinaryOperator *expr);
  std::pair<Operand, Operand> operands(const clang::Expr *left, const clang::Expr *right);
  Expr moveBy(clang::BinaryOperatorKind op, const Operand &pointer, const Operand &count, clang::QualType pointerType,
              bool isAccessed = false);
  Operand apply(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  Operand assignment(const clang::BinaryOperator *expr);
  Expr logical(const clang::BinaryOperator *expr);
  Expr choiceCondition(const clang::AbstractConditionalOperator *expr);
  Expr conditional(const clang::AbstractConditionalOperator *expr);
  Expr choose(const Expr &holds, Type type, llvm::function_ref<Expr()> whenTrue, llvm::function_ref<Expr()> whenFalse);

  // Floating.cpp
  FloatFormat formatOf(clang::QualType type) const;
  Expr compute(Computation computation, Type type, const std::string &source);
  Operand floatingResult(Computation computation, clang::QualType type);
  Operand applyFloating(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  Expr compareFloating(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  Operand convertFloating(const Operand &from, clang::QualType fromType, clang::QualType toType);

  // Wide.cpp
  Operand modeOf(clang::QualType type, bool isShift = false) const;
  Operand wideCall(clang::QualType wide, llvm::StringRef name, std::vector<Operand> values, clang::QualType resultType);
  Operand wideConstant(const llvm::APInt &bits, clang::QualType type);
  Operand convertWide(const Operand &from, clang::QualType fromType, clang::QualType toType);
  Operand applyWide(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  Expr compareWide(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  std::optional<Operand> wideResult(const clang::Expr *expr);

  // Atomics.cpp
  Operand readModifyWrite(llvm::StringRef name, const Place &object, const Operand &amount);
  std::pair<Operand, Expr> compareAndSwap(const Place &object, const Operand &expected, const Operand &desired,
                                          const Expr &mayFail);
  std::optional<Operand> atomic(const clang::AtomicExpr *expr);
  std::optional<Operand> atomicCall(const clang::CallExpr *expr);
  void assembly(const clang::GCCAsmStmt *statement);

  // Calls.cpp
  /// An aggregate result goes to `destination`. `pointee` is what the caller takes the result to point to.
  std::optional<Operand> call(const clang::CallExpr *expr, const std::optional<Expr> &destination = {},
                              clang::QualType pointee = {});
  ResultUse useOf(const clang::Expr *expr) const;
  Operand takenAs(const Operand &given, Type taken);
  Expr callValue(const clang::CallExpr *expr, clang::QualType pointee = {});
  std::vector<Operand> arguments(llvm::ArrayRef<const clang::Expr *> exprs);
  std::vector<Operand> arguments(const clang::CallExpr *expr);
  std::optional<Operand> directCall(const clang::CallExpr *expr, const clang::FunctionDecl *definition,
                                    const std::optional<Expr> &destination);
  std::optional<Operand> indirectCall(const clang::CallExpr *expr, const std::optional<Expr> &destination);
  std::optional<Operand> externalCall(const clang::CallExpr *expr);
  std::optional<Operand> invoke(const clang::FunctionDecl *definition, const std::vector<Operand> &values, bool isUsed);
  std::optional<Operand> emitCall(Call statement, std::optional<Type> result, const std::string &name);
  std::optional<Operand> invokeModel(llvm::StringRef name, const std::vector<Operand> &values);
  void discardArgument(const clang::Expr *argument);
  Operand zeroOf(clang::QualType type);
  const clang::FunctionDecl *genericModelFor(const clang::CallExpr *expr);

  // Variadics.cpp
  void readUnusedRecords(llvm::ArrayRef<const clang::Expr *> exprs, llvm::ArrayRef<Operand> values);
  /// The address of a block with the last arguments of a call, which have these values.
  Expr packVariadic(const clang::CallExpr *expr, llvm::ArrayRef<Operand> values);
  Place variadicCursor(const clang::Expr *list);
  Expr nextVariadic(const clang::VAArgExpr *expr);

  // Entry.cpp
  Operand entryArgument(const clang::FunctionDecl *entry, const clang::ParmVarDecl *parameter,
                        llvm::ArrayRef<Operand> earlier);
  void callWithArbitraryArguments(const clang::FunctionDecl *entry);
  void callAsFuzzer(const clang::FunctionDecl *entry);
  void callHook(const clang::FunctionDecl *hook);
  /// What `exit` does, and a return from the entry function.
  void exitProgram();

  // ModelCalls.cpp
  std::optional<Operand> modelCall(const clang::CallExpr *expr, const std::optional<Expr> &destination);
  Expr modelValue(llvm::StringRef name, const clang::CallExpr *expr);
  std::optional<Operand> primitiveCall(const clang::CallExpr *expr, const std::optional<Expr> &destination);

  // Cprover.cpp
  Operand cproverCall(Intrinsic intrinsic, const clang::CallExpr *expr);
  Expr quantified(const clang::CallExpr *expr, bool isForAll);

  // Intrinsics.cpp
  std::optional<Operand> intrinsicCall(Intrinsic intrinsic, const clang::CallExpr *expr, clang::QualType pointee);
  Expr arbitrary(Type type, Origin origin, const std::string &source, Location callEnd = {});
  Operand input(const clang::CallExpr *expr);
  Operand boundedInput(const clang::CallExpr *expr, Integer low, Integer high);
  Operand checkedArithmetic(Intrinsic intrinsic, const clang::CallExpr *expr);
  Type sizeType() const { return typeOf(context_.getSizeType()); }

  // Allocation.cpp
  std::optional<Operand> memoryCall(Intrinsic intrinsic, const clang::CallExpr *expr, clang::QualType pointee);
  void requireApart(const Expr &to, const Expr &written, const Expr &from, const Expr &read);
  Expr allocateOnHeap(const clang::CallExpr *expr, const Expr &size, const Expr &mustFail,
                      llvm::function_ref<Expr()> succeed);
  Expr reallocate(const clang::CallExpr *expr, const Expr &old, const Expr &size, std::optional<ShapeId> shape);
  std::optional<ShapeId> allocatedShape(const clang::CallExpr *expr, clang::QualType pointee);

  // Assertions.cpp
  void check(const Check &pattern);
  void assertThat(const clang::Expr *expr, bool expected, const clang::CallExpr *failure);
  void assertCall(const clang::CallExpr *expr);
  /// Whether the property counts the failure of this error function or assertion.
  bool isChecked(const clang::CallExpr *failure) const;
  void fail(const clang::CallExpr *failure, const Expr &unless);
  void assumeThat(const clang::Expr *expr);
  Assert assertion(const Expr &holds, const clang::CallExpr *failure) const;
  bool isPredicate(const clang::FunctionDecl *function);
  bool mentionsPredicate(const clang::Expr *expr);
  std::pair<PredicateId, std::vector<Expr>> atom(const clang::CallExpr *expr);

  // Printing.cpp
  struct Output;
  std::optional<Operand> print(Intrinsic intrinsic, const clang::CallExpr *expr);
  bool takesFormatApart(Intrinsic intrinsic, const clang::CallExpr *expr) const;
  void printConversion(const Conversion &conversion, Output &output);
  void printText(const Conversion &conversion, const Expr &width, const Expr &precision, Output &output);
  void printNumber(const Conversion &conversion, const Expr &width, const Expr &precision, Output &output);
  void put(Output &output, llvm::StringRef helper, std::vector<Operand> values);

  Translation &translation_;
  Program &program_;
  const Survey &survey_;
  Source &source_;
  Layouts &layouts_;
  clang::ASTContext &context_;
  Function &function_;
  CodeBuilder code_;
  Arithmetic arithmetic_;

  llvm::DenseMap<const clang::VarDecl *, Home> homes_;
  llvm::DenseSet<const clang::VarDecl *> declared_;
  llvm::DenseMap<const clang::Stmt *, LabelId> labels_;
  llvm::DenseMap<const clang::Expr *, Expr> savedValues_; ///< Of array bounds, and of the `a` in `a ?: b`.
  llvm::DenseMap<const clang::CompoundLiteralExpr *, VarId> repeatedLiterals_;
  std::map<const clang::CallExpr *, Landing> landings_;
  const clang::FunctionDecl *definition_ = nullptr; ///< Null in the start function.
  TestedValue tested_;
  Exit *break_ = nullptr;
  Exit *continue_ = nullptr;
  const clang::Expr *discarded_ = nullptr; ///< The expression whose value is known not to be used.
  const clang::Expr *addressed_ = nullptr; ///< The element of which only the address is taken.
  bool isStatic_ = false;                  ///< While initialising a global.
};

} // namespace unheap::frontend
