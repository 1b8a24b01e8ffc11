#pragma once

#include "Addresses.h"
#include "Evaluator.h"
#include "Leaks.h"
#include "Objects.h"
#include "Placement.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <set>

namespace unheap::interp {

/// One run. Machine.cpp has its control flow and checks, MachineHeap.cpp its statements on memory and objects, and
/// MachineComputations.cpp its primitives.
class Machine final : private State, private Surroundings {
public:
  Machine(const Interpreter &interpreter, Source &source, const RunOptions &options);
  Outcome run();

private:
  struct Frame {
    ir::FunctionId function{};
    const ir::Cfg *cfg = nullptr;
    const ir::CfgNode *node = nullptr;
    std::size_t next = 0; ///< The position in `node`.
    bool isLibrary = false;
    const ir::Call *call = nullptr;
    ir::Location callLocation;
    std::size_t firstStackBlock = 0;
  };

  Value value(ir::VarId variable) const override { return variables_[variable]; }
  void set(ir::VarId variable, Integer number) override { assign(variable, {.number = number}); }
  Value evaluate(const ir::Expr &expr) const override;
  std::uint64_t steps() const override { return steps_; }
  ir::FunctionId function() const override { return frame_.function; }
  std::vector<ir::FunctionId> callStack() const override;
  std::size_t callDepth() const override { return callers_.size() + 1; }
  ir::Location location() const override { return location_; }
  std::size_t objectCount(ir::RegionId region) const override { return objects_.count(region); }
  std::optional<Integer> field(ir::RegionId region, Integer address, ir::FieldId field, Integer index) const override;
  BlockId blockCount() const override { return memory_.count(); }
  const BlockInfo &block(BlockId block) const override { return memory_.info(block); }
  std::optional<Value> peek(BlockId block, Integer offset, ir::Type type) const override;
  std::vector<StoredPointer> pointersIn(BlockId block) const override { return memory_.pointersIn(block); }
  Integer select(ir::VarId stream, Integer index) override;
  Value addressOf(BlockId block, Integer offset) override;
  bool hasAddress(BlockId block) const override { return placement_.addressOf(block).has_value(); }
  bool haveSameAddress(BlockId left, BlockId right) override;
  bool isImpossiblyLarge(BlockId block) const override;

  void step();
  void begin(const ir::Stmt &statement);
  void leaveNode();
  void enterNode(ir::NodeId node);
  void enterFunction(ir::FunctionId function, const ir::Call *call);
  void leaveFunction(const Value &result);
  void pause();
  void end(Ending ending);
  void finish();
  void conclude();

  void assign(ir::VarId variable, const Value &value);
  Value valueOf(const ir::Expr &expr) { return evaluateExpr(expr, variables_, *this); }
  /// The value of an expression that the course of the run depends on.
  Value decide(const ir::Expr &expr);
  /// The same for a pointer that is used, which may be a number that lies in a block.
  Value decidePointer(const ir::Expr &expr) {
    return placement_.isEmpty() ? decide(expr) : placement_.resolve(decide(expr));
  }
  Value draw(ir::Origin origin, ir::Type type, ir::VarId target, BlockId placedBlock = 0);
  Value compute(const ir::Havoc &statement, ir::Type type);
  Value bytesLeft(const Value &given, bool isWrite) const;
  std::vector<Integer> tupleOf(const std::vector<ir::Expr> &arguments);
  void violate(ir::Property property, std::string message, BlockId block = 0);
  /// An invalid access or release, whose property may be unchecked.
  void fault(ir::Property property, BlockId block, llvm::function_ref<std::string()> message);
  bool checkAccess(const Value &pointer, Integer size, bool isWrite);
  bool checkFreeable(const Value &pointer);
  bool spendOnBytes(Integer size);

  void drop(BlockId block);
  void dropOverwritten(const Value &start, Integer size);
  void kill(BlockId block);
  std::vector<Value> roots() const;
  void checkForLoss();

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
  void execute(const ir::New &statement);
  void execute(const ir::Read &statement);
  void execute(const ir::Write &statement);
  void execute(const ir::AssertTracked &statement);
  void execute(const ir::Landmark &) {}

  static constexpr std::uint64_t never = UINT64_MAX;

  const Interpreter &interpreter_;
  const ir::Program &program_;
  Source &source_;
  const RunOptions &options_;
  Surroundings *surroundings_ = this;
  bool tracksLeaks_;

  Variables variables_;
  Memory memory_;
  std::optional<Addresses> addresses_; ///< Only in a run that reuses them.
  BlockId measured_ = 0;
  Objects objects_;
  LeakTracker leaks_;
  Placement placement_{memory_}; ///< An address that has become an integer may hold its block.
  std::map<std::pair<std::string, std::vector<Integer>>, Integer> applications_;
  mutable bool isObserving_ = false; ///< Looking at a run must not change it.
  std::set<std::pair<ir::PredicateId, std::vector<Integer>>> assertedTuples_;
  std::map<std::pair<ir::VarId, Integer>, Integer> streamElements_;

  Frame frame_;
  std::vector<Frame> callers_;
  Table<ir::FunctionId, unsigned> activeCalls_;
  std::vector<Value> shadowed_; ///< The variables of the outer calls of recursive functions.
  std::vector<BlockId> stackBlocks_;

  const ir::Stmt *statement_ = nullptr;
  ir::Location location_;
  std::uint64_t steps_ = 0;
  std::uint64_t nextPause_ = 0;
  std::uint64_t firstUnmodelledStep_ = never;
  std::uint64_t firstUninitialisedStep_ = never;
  std::uint64_t firstUnspecifiedStep_ = never;
  bool hasEnded_ = false;
  Outcome outcome_;
};

} // namespace unheap::interp
