#pragma once

#include "BitSolver.h"
#include "State.h"

#include "unheap/ir/Cfg.h"

namespace unheap::bounded {

/// A way for runs to go wrong.
struct Failure {
  Term condition;
  bool isViolation;
  ir::Location location;
  std::string message;
};

/// A statement that an interpreter may draw a value for, on the runs of a guard.
struct Event {
  enum Kind { Values, Allocations };
  Kind kind;
  Term guard;
  std::uint64_t count; ///< Of statements in a row. Only the last has a value that is not known.
  Value value;
  bool isPointer = false;
};

/// What an execution leaves to the solver.
struct Formula {
  explicit Formula(unsigned pointerBits) : blocks(terms, pointerBits), solver(terms, blocks) {}

  Terms terms;
  Blocks blocks;
  BitSolver solver;
  std::vector<Failure> failures; ///< In the order of any one run.
  Term violated = 0;
  std::vector<Failure> pruned; ///< Paths that the solver has shown no run to take.
  std::vector<Event> events;
  Term isUsual = 1; ///< Whether the library and the compiler make their usual choices.
  std::optional<ir::Location> cut;
};

/// Executes all runs at once. Each group of members is defined in the file of that name.
///
/// A run goes on past a violation as if the check had held. What follows may be nonsense, but the first failure of each
/// run is exact, and any failure is enough.
class Executor {
public:
  Executor(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound, Formula &formula);
  void run();

private:
  struct Slot {
    std::uint32_t index = 0;
    bool isLocal = false;
  };
  /// How often a loop has gone round, or a function has called itself, and what had happened until the last time.
  struct Rounds {
    double weight = 0;
    std::uint64_t decisive = 0;
    Term guard;
    std::uint64_t choices = 0;
    std::uint64_t statements = 0;
  };
  struct Code {
    ir::Cfg cfg;
    Table<ir::NodeId, std::size_t> lastOfLoop; ///< For a loop's head: the last node that leads back to it.
    unsigned activations = 0;
    Rounds recursion;
  };
  /// An edge's place in the order of execution. A loop goes round once all paths through its body have ended.
  struct Turn {
    std::size_t position;
    ir::NodeId node;
    bool isBackwards() const { return position % 2 == 1; }
    bool operator<(const Turn &other) const {
      return std::pair(position, other.node) < std::pair(other.position, node);
    }
  };
  struct Activation {
    const ir::Function &function;
    Code &code;
    Activation *caller;
    std::vector<Value> callersLocals;
    std::map<Turn, std::vector<State>> waiting;
    std::vector<State> returned;
    std::map<ir::NodeId, Rounds> loops;
    llvm::SmallVector<BlockId> stackBlocks;
  };

  // Control.cpp
  void call(ir::FunctionId function, llvm::ArrayRef<Value> arguments);
  void runBody();
  std::optional<Turn> runNode(ir::NodeId id);
  Turn turnOf(ir::NodeId from, ir::NodeId to) const;
  void arrive(Turn turn);
  void goRound(Rounds &rounds, ir::Location location);
  bool isReachable();
  void execute(const ir::Call &statement);
  void execute(const ir::Return &statement);

  // Checks.cpp
  Term guard() const { return guards_[state_.guard]; }
  void assume(Term condition);
  void fail(Term condition, bool isViolation, const std::string &message);
  void require(Term condition, ir::Property property, const char *message);
  void finish(Term condition);
  void checkForLoss(Term condition, bool isFinal);
  void execute(const ir::Assume &statement);
  void execute(const ir::Assert &statement);
  void execute(const ir::AssumePredicate &statement);
  void execute(const ir::AssertPredicate & /*statement*/) {}
  void execute(const ir::GiveUp &statement) { fail(1, false, statement.reason); }
  void execute(const ir::Stop & /*statement*/) { finish(1); }

  // Values.cpp
  Value &variable(ir::VarId id) { return (slots_[id].isLocal ? state_.locals : state_.globals)[slots_[id].index]; }
  Term simplified(Term term) const { return state_.knowledge.simplified(term); }
  Term number(const ir::Expr &expr);
  Term operation(const ir::Expr &expr);
  Term wrap(ir::Type type, Term term);
  Term narrowed(Term term);
  Value simplifiedPointer(const Value &value) const;
  Value pointer(const ir::Expr &expr);
  Value evaluate(const ir::Expr &expr) {
    return expr.sort() == ir::Sort::Pointer ? pointer(expr) : Value{number(expr)};
  }
  void assign(ir::VarId target, const Value &value);
  void record(Event::Kind kind, const Value &value, bool isPointer = false);
  Term arbitrary(ir::Type type);
  Term computed(const ir::Havoc &statement, ir::Type type);
  Term uninterpreted(const ir::Havoc &statement, ir::Type type);
  void execute(const ir::Assign &statement) { assign(statement.target, evaluate(statement.value)); }
  void execute(const ir::Havoc &statement);

  // Memory.cpp
  Access access() { return {terms_, blocks_, state_.knowledge}; }
  Term isUsable(BlockId block, bool isWrite);
  Term bytesLeft(const Value &pointer, bool isWrite);
  Targets checkAccess(const Value &pointer, Term size, bool isWrite);
  Targets checkFreeable(const Value &pointer);
  Value read(const Targets &targets, Integer skipped, unsigned size);
  void write(const Targets &targets, Integer skipped, const Cell &cell);
  void overlay(const Targets &targets, Term size, const Contents &source, Term sourceOffset, Term condition);
  void kill(BlockId block, Term condition);
  void execute(const ir::Allocate &statement);
  void execute(const ir::Free &statement);
  void execute(const ir::Release &statement);
  void execute(const ir::Protect &statement);
  void execute(const ir::Load &statement);
  void execute(const ir::Store &statement);
  void execute(const ir::Copy &statement);
  void execute(const ir::Fill &statement);
  void execute(const ir::Measure &statement);

  const ir::Program &program_;
  ir::PropertySet properties_;
  std::uint64_t bound_;
  Formula &formula_;
  Terms &terms_;
  Blocks &blocks_;
  Guards guards_;
  Table<ir::VarId, Slot> slots_;
  Table<ir::FunctionId, std::unique_ptr<Code>> code_;
  std::map<std::string, std::vector<std::pair<std::vector<Value>, Term>>> applications_;

  State state_;
  bool isRunning_ = true; ///< Whether any run is left in `state_`.
  Targets resized_;       ///< What the last `realloc` was given.
  Activation *activation_ = nullptr;
  std::size_t depth_ = 0;
  ir::Location location_;
  std::uint64_t statements_ = 0;
  std::uint64_t choices_ = 0; ///< Forks and inputs.
};

} // namespace unheap::bounded
