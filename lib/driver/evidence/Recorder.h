#pragma once

#include "CallLog.h"
#include "Excerpt.h"
#include "Wording.h"
#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

/// Watches a run that ends in a violation, and explains it.
class Recorder final : public interp::Observer {
public:
  Recorder(const ir::Program &program, std::uint64_t lastStep)
      : program_(program), lastStep_(lastStep), namer_(program), log_(program) {}
  Counterexample take() { return std::move(result_); }

  void statement(const ir::Stmt &statement, const interp::State &state) override;
  void branch(const ir::Stmt &statement, bool taken, const interp::State &state) override;
  void drew(const interp::Draw &request, Integer value, const interp::State &state) override;
  void ended(const interp::Outcome &outcome, const interp::State &state) override;

private:
  struct Event {
    std::uint64_t step = 0;
    TraceStep shown;
    unsigned inputCount = 0;
  };

  bool isInUserCode(const interp::State &state) const { return !program_.functions[state.function()].isLibrary; }
  Event decision(const ir::Expr &condition, bool holds, const interp::State &state);
  /// Keeps the first few and the last few.
  void addChoice(Event event);
  void addBlockHistory(interp::BlockId block, const interp::State &state, std::vector<Event> &events) const;
  void addCalls(const interp::State &state, std::vector<Event> &events) const;

  struct ActiveCall {
    std::uint64_t step = 0;
    ir::Location location;
    ir::FunctionId callee{};
  };

  const ir::Program &program_;
  std::uint64_t lastStep_;
  Namer namer_;
  CallLog log_;
  Counterexample result_;
  std::optional<ir::FunctionId> userFunction_;
  std::vector<ActiveCall> calls_;
  static constexpr std::size_t firstChoicesShown = 8, lastChoicesShown = 10;
  Excerpt<Event, firstChoicesShown, lastChoicesShown> choices_;
  std::optional<Event> lastDecision_; ///< The latest branch or failed check, unless it is among the choices.
  interp::BlockId decidingBlock_ = 0;
};

} // namespace unheap::evidence
