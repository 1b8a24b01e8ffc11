#pragma once

#include "Path.h"
#include "unheap/kernel/interp/Interpreter.h"

namespace unheap::search {

/// Thrown to leave a path that cannot be followed further.
struct AbandonedPath {
  std::string reason;
};

enum class PathStatus {
  Running,
  Ended,
  Violated, ///< By the path's model, unless that depends on what is not modelled.
};

/// The symbolic meaning of the memory level's statements, in step with the interpreter's draws.
class Executor {
public:
  /// What the executor needs of the search around it.
  class Search : public Decider {
  public:
    virtual Path &path() = 0;
    /// Narrows the path. False when nothing is left of it.
    virtual bool assume(const Term &condition) = 0;
    virtual void noteInvalidAccess() = 0;
    /// Rules out a proof, while the path goes on.
    virtual void noteGap(const std::string &reason) = 0;
  };

  Executor(const interp::Interpreter &interpreter, ir::PropertySet properties, Search &search);

  void start();
  /// Takes the search's present path past one statement or edge.
  PathStatus step();

private:
  struct Slot {
    std::size_t index = 0;
    bool isLocal = false;
  };

  Path &path() { return search_.path(); }
  const ir::CfgNode &nodeOf(const Path::Frame &frame) const { return interpreter_.cfg(frame.function)[frame.node]; }
  std::size_t slotOf(ir::VarId id);
  const SymbolicValue &variable(ir::VarId id) { return path().variables[slotOf(id)]; }
  void assign(ir::VarId id, SymbolicValue value);

  SymbolicValue evaluate(const ir::Expr &expr);
  Term number(const ir::Expr &expr);
  Term junction(const ir::Expr &expr);
  Term choice(const ir::Expr &ite);
  Term operation(const ir::Expr &expr);
  Term computed(const ir::Computation &computation, ir::Type type);
  SymbolicValue pointer(const ir::Expr &expr);

  void locate(const ir::Stmt &statement);
  void leaveNode();
  void enterNode(ir::NodeId node);
  void enterFunction(ir::FunctionId function);
  void leaveFunction(const SymbolicValue &result);
  void finish();
  bool holds(const Term &condition);
  void fault(ir::Property property);
  bool checkAccess(const SymbolicValue &pointer, const Term &size, bool isWrite);
  bool checkFreeable(const SymbolicValue &pointer);
  void countBytes(const ir::Expr &expr, const Term &size);

  void execute(const ir::Assign &statement);
  void execute(const ir::Havoc &statement);
  void execute(const ir::Assume &statement);
  void execute(const ir::Assert &statement);
  void execute(const ir::AssumePredicate &statement);
  void execute(const ir::AssertPredicate &statement);
  void execute(const ir::GiveUp &statement);
  void execute(const ir::Stop &statement);
  void execute(const ir::Call &statement);
  void execute(const ir::Return &statement);
  void execute(const ir::Allocate &statement);
  void execute(const ir::Free &statement);
  void execute(const ir::Release &statement);
  void execute(const ir::Protect &statement);
  void execute(const ir::Load &statement);
  void execute(const ir::Store &statement);
  void execute(const ir::Copy &statement);
  void execute(const ir::Fill &statement);
  void execute(const ir::Measure &statement);

  const interp::Interpreter &interpreter_;
  const ir::Program &program_;
  ir::PropertySet properties_;
  Search &search_;
  Table<ir::VarId, Slot> slots_;
  std::size_t globalCount_ = 0;
  PathStatus status_ = PathStatus::Running;
};

} // namespace unheap::search
