#include "Recorder.h"

#include "Snapshot.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

namespace unheap::evidence {
namespace {

using Kind = TraceStep::Kind;

constexpr unsigned inputsPerStep = 12;
constexpr std::size_t callsShown = 6;
/// Putting a branch into words is slow, so the middle of a long run is only counted.
constexpr std::uint64_t recentSteps = 2'000;

} // namespace

void Recorder::statement(const ir::Stmt &statement, const interp::State &state) {
  if (state.steps() <= lastStep_)
    log_.note(statement, state);
  if (isInUserCode(state) && state.callDepth() > 1)
    userFunction_ = state.function();
  if (const auto *call = statement.as<ir::Call>()) {
    calls_.resize(state.callDepth() - 1);
    calls_.push_back({state.steps(), state.location(), call->callee});
  }
  const auto *assertion = statement.as<ir::Assert>();
  if (assertion && !assertion->condition.isConstant() && isInUserCode(state) &&
      state.evaluate(assertion->condition).number == 0)
    lastDecision_ = decision(assertion->condition, false, state);
  namer_.note(statement, state);
}

Recorder::Event Recorder::decision(const ir::Expr &condition, bool holds, const interp::State &state) {
  // A check in a helper, such as `__VERIFIER_assert`, leaves the blame with the block that its caller looked at.
  if (interp::BlockId block = namer_.blockBehind(condition); block != 0 || calls_.size() == state.callDepth())
    decidingBlock_ = block;
  return {state.steps(), {Kind::Branch, state.location(), namer_.explain(condition, holds, state).value_or("")}};
}

void Recorder::branch(const ir::Stmt &statement, bool taken, const interp::State &state) {
  const ir::Expr &condition = statement.as<ir::If>()->condition;
  lastDecision_.reset();
  bool isChoice = state.evaluate(condition).taint != 0;
  bool isRecent = state.steps() + recentSteps >= lastStep_;
  if (!isInUserCode(state) || (!isChoice && !isRecent) || namer_.onlyRepeatsInputs(condition))
    return;
  if (!isRecent && choices_.isFirstFull())
    return choices_.skip();
  Event event = decision(condition, taken, state);
  if (!isChoice)
    lastDecision_ = std::move(event);
  else if (!event.shown.text.empty())
    addChoice(std::move(event));
}

void Recorder::drew(const interp::Draw &request, Integer value, const interp::State &state) {
  const auto *havoc = request.statement.as<ir::Havoc>();
  if (havoc && request.origin == ir::Origin::Unspecified && value != 0)
    addChoice({state.steps(), {Kind::Input, state.location(), havoc->source}});
  if (!havoc || request.origin != ir::Origin::Input)
    return;
  bool isParameter = state.callDepth() == 1;
  result_.draws.push_back({havoc->source, isParameter || !userFunction_ ? "" : program_.functions[*userFunction_].name,
                           state.location(), havoc->callEnd, request.type, value});

  std::string text = inputText(program_, havoc->source, request.type, value);
  if (isParameter)
    return addChoice({state.steps(), {Kind::Input, state.location(), havoc->source + " is " + text}});
  if (isAllocator(havoc->source)) {
    if (allocationFails(value))
      addChoice({state.steps(), {Kind::Input, state.location(), havoc->source + "() fails"}});
    return;
  }
  Event *previous = choices_.latest();
  if (previous && previous->inputCount > 0 && previous->inputCount < inputsPerStep &&
      previous->shown.location == state.location() && previous->shown.text.starts_with(havoc->source + "(")) {
    previous->shown.text += ", " + text;
    ++previous->inputCount;
    return;
  }
  addChoice({state.steps(), {Kind::Input, state.location(), havoc->source + "() returns " + text}, 1});
}

void Recorder::addChoice(Event event) {
  // The calls say all that the driver has chosen.
  if (!isInDriver(program_, event.shown.location))
    choices_.add(std::move(event));
}

void Recorder::addBlockHistory(interp::BlockId block, const interp::State &state, std::vector<Event> &events) const {
  if (block <= 0)
    return;
  const interp::BlockInfo &info = state.block(block);
  bool isOnHeap = info.allocation->storage == ir::Storage::Heap;
  std::string name = isOnHeap ? "block " + blockName(state, block) : "'" + blockName(state, block) + "'";
  std::string size = " with " + toString(info.size) + (info.size == 1 ? " byte" : " bytes");
  if (info.allocatedAt.line != 0)
    events.push_back(
        {info.allocatedStep,
         {Kind::Allocation, info.allocatedAt, name + (isOnHeap ? " is allocated" : " is created") + size}});
  if (!info.isLive)
    events.push_back(
        {info.endedStep, {Kind::Release, info.endedAt, name + (isOnHeap ? " is freed" : " ends its life")}});
}

void Recorder::addCalls(const interp::State &state, std::vector<Event> &events) const {
  llvm::ArrayRef<ActiveCall> active = llvm::ArrayRef(calls_).take_front(state.callDepth() - 1);
  if (active.empty())
    return;
  // The first is the call of the entry function.
  for (const ActiveCall &call : active.drop_front().take_back(callsShown))
    if (const ir::Function &callee = program_.functions[call.callee]; !callee.isLibrary)
      events.push_back({call.step, {Kind::Call, call.location, "calls " + callee.name}});
}

void Recorder::ended(const interp::Outcome &outcome, const interp::State &state) {
  const interp::Violation &violation = *outcome.violation;
  bool isAssertion = violation.property == ir::Property::UnreachCall;
  interp::BlockId culprit = isAssertion ? decidingBlock_ : violation.block;

  std::vector<Event> events = choices_.first;
  if (choices_.omitted > 0)
    events.push_back(
        {events.back().step, {Kind::Omission, {}, std::to_string(choices_.omitted) + " more inputs and branches"}});
  events.insert(events.end(), choices_.last.begin(), choices_.last.end());
  if (lastDecision_ && !lastDecision_->shown.text.empty() && (isAssertion || lastDecision_->step == violation.step))
    events.push_back(*lastDecision_);
  addCalls(state, events);
  addBlockHistory(culprit, state, events);
  if (const std::optional<interp::Violation> &access = outcome.invalidAccess) {
    if (access->block != culprit)
      addBlockHistory(access->block, state, events);
    events.push_back({access->step, {Kind::InvalidAccess, access->location, access->message}});
  }
  events.push_back({violation.step, {Kind::Violation, violation.location, violation.message}});
  llvm::sort(events, [](const Event &left, const Event &right) {
    return std::tie(left.step, left.shown.kind) < std::tie(right.step, right.shown.kind);
  });

  for (Event &event : events)
    if (!isInDriver(program_, event.shown.location) ||
        (event.shown.kind != Kind::Call && event.shown.kind != Kind::Branch))
      result_.trace.push_back(std::move(event.shown));
  result_.calls = log_.take();
  result_.violation = violation;
  result_.function = userFunction_ ? program_.functions[*userFunction_].name : "";
  result_.invalidAccess = outcome.invalidAccess;
  result_.restsOnUninitialised = outcome.restsOnUninitialised;
  result_.restsOnUnspecified = outcome.restsOnUnspecified;
  result_.accessesEmptyBlock = violation.property == ir::Property::ValidDeref && culprit > 0 &&
                               state.block(culprit).size == 0 &&
                               state.block(culprit).allocation->storage == ir::Storage::Heap;
  result_.inputs = outcome.inputs;
  result_.heap = snapshot(program_, state, namer_, culprit);
  result_.heap.caption = program_.describe(violation.location) + ": " + violation.message;
}

} // namespace unheap::evidence
