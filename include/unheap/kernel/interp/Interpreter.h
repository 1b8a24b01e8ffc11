#pragma once

#include "unheap/ir/Cfg.h"
#include "unheap/kernel/interp/Source.h"
#include "unheap/kernel/interp/State.h"

namespace unheap::interp {

enum class Ending {
  Finished,   ///< By `Stop`, by the end of the start function, or by an unchecked `unreach-call` assertion.
  Blocked,    ///< By an `Assume` or `AssumePredicate`, or in a loop that does nothing for ever.
  Violated,   ///< See `Outcome::violation`.
  GaveUp,     ///< See `Outcome::reason`.
  Overflowed, ///< A signed overflow while no-overflow is not checked. It is no counterexample.
  Invalid,    ///< An unchecked invalid access, when `RunOptions::passInvalidAccesses` is off.
  OutOfSteps,
};

struct Violation {
  ir::Property property = ir::Property::UnreachCall;
  ir::Location location; ///< In the user's code. For a leak: where the block is lost, or where the program ends.
  std::string message;
  BlockId block = 0;      ///< The block concerned, if it is above 0.
  std::uint64_t step = 0; ///< `State::steps` when it happened.
  ir::ErrorFunction calls = ir::ErrorFunction::None;
};

struct Outcome {
  Ending ending = Ending::Finished;
  ir::Location location; ///< Where the run ended.
  std::string reason;    ///< For `GaveUp`.
  std::optional<Violation> violation;
  /// The first invalid access or release whose property is not checked.
  std::optional<Violation> invalidAccess;
  /// Whether an `Origin::Unmodelled` value, or a pointer's bits, decided a branch, a check, an address or a size.
  bool dependsOnUnmodelled = false;
  /// The same for uninitialised values.
  bool restsOnUninitialised = false;
  /// The same for an `Origin::Unspecified` value other than 0, and for an address that came back.
  bool restsOnUnspecified = false;
  /// Whether `invalidAccess` came about with no help from an unmodelled value.
  bool invalidAccessIsCertain = false;
  /// What the run drew, which replays it.
  Inputs inputs;
  std::uint64_t steps = 0;

  bool isCounterexample() const { return ending == Ending::Violated && !dependsOnUnmodelled; }
};

/// Watches a run. A lost block is noticed late, so events may follow the `step` of a valid-memtrack violation.
class Observer {
public:
  virtual ~Observer() = default;
  /// Before each statement of a `CfgNode`.
  virtual void statement(const ir::Stmt &, const State &) {}
  virtual void branch(const ir::Stmt &, bool /*taken*/, const State &) {}
  /// On entry to a loop head of `Interpreter::cfg(state.function())`.
  virtual void loopHead(ir::NodeId, const State &) {}
  virtual void drew(const Draw &, Integer /*value*/, const State &) {}
  virtual void ended(const Outcome &, const State &) {}
};

/// Gives predicates and streams their meaning. In `arguments`, a pointer takes two places: its block and its offset.
/// Without an oracle, a predicate holds of the tuples asserted earlier in the run, and stream elements are drawn when
/// first selected.
class Oracle {
public:
  virtual ~Oracle() = default;
  virtual void assertPredicate(const ir::AssertPredicate &statement, std::span<const Integer> arguments) = 0;
  /// Whether the run goes on. It may first `set` variables that were just havocked, to match a tuple that it knows.
  virtual bool assumePredicate(const ir::AssumePredicate &statement, std::span<const Integer> arguments,
                               State &state) = 0;
  /// A `Havoc` of a stream draws nothing: the stream is known by that variable from then on.
  virtual Integer select(ir::VarId stream, Integer index) = 0;
};

struct RunOptions {
  ir::PropertySet properties = ir::defaultProperties;
  /// Statements and branches; a `Copy` or `Fill` also costs a step for every 8 bytes.
  std::uint64_t maxSteps = 1'000'000;
  /// Go on past an unchecked invalid access: a read gives an arbitrary value, and a write or release does nothing.
  bool passInvalidAccesses = true;
  Observer *observer = nullptr;
  Oracle *oracle = nullptr;
};

/// Runs a program of any level, as Stmt.h specifies. Make one for many runs. The program must outlive it.
class Interpreter {
public:
  explicit Interpreter(const ir::Program &program);

  Outcome run(Source &source, const RunOptions &options = {}) const;
  Outcome run(const Inputs &inputs, const RunOptions &options = {}) const;

  const ir::Program &program() const { return program_; }
  /// Numbered as any other `Cfg` of that function's body.
  const ir::Cfg &cfg(ir::FunctionId function) const { return code_[function].cfg; }
  /// Whether the node lies on a cycle with no statement and no way out, such as `L: goto L;`.
  bool spinsForEver(ir::FunctionId function, ir::NodeId node) const { return code_[function].spins[node]; }

private:
  struct Code {
    ir::Cfg cfg;
    Table<ir::NodeId, bool> spins;
  };
  const ir::Program &program_;
  Table<ir::FunctionId, Code> code_;
};

} // namespace unheap::interp
