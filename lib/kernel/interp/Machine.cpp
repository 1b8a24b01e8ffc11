#include "Machine.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/Support/SaveAndRestore.h>

namespace unheap::interp {
namespace {

auto variablesOf(const ir::Function &function) {
  return llvm::concat<const ir::VarId>(function.parameters, function.locals);
}

/// Brings a source's answer into the range of `type`.
Integer fitted(Integer answer, ir::Type type) {
  if (type.isPointer())
    return -((answer < 0 ? -answer : answer) & INT32_MAX);
  if (type.sort == ir::Sort::Bool)
    return answer != 0;
  return type.isMachine() ? type.wrap(answer) : answer;
}

} // namespace

Machine::Machine(const Interpreter &interpreter, Source &source, const RunOptions &options)
    : interpreter_(interpreter), program_(interpreter.program()), source_(source), options_(options),
      tracksLeaks_(program_.level == ir::Level::Memory && options.properties.contains(ir::Property::ValidMemtrack)),
      variables_(program_.variables.size()), memory_(program_), objects_(program_),
      activeCalls_(program_.functions.size()) {
  if (source.reusesAddresses())
    addresses_.emplace();
  if (program_.exactness)
    variables_[*program_.exactness].number = 1;
  if (program_.level == ir::Level::Memory)
    return;
  for (ir::VarId variable : variables_.ids())
    if (program_.variables[variable].type.sort == ir::Sort::Stream)
      variables_[variable].number = indexOf(variable);
}

Outcome Machine::run() {
  enterFunction(program_.start, nullptr);
  enterNode(ir::Cfg::entry);
  while (!hasEnded_) {
    if (steps_ >= nextPause_)
      pause();
    else
      step();
  }
  conclude();
  return std::move(outcome_);
}

std::vector<ir::FunctionId> Machine::callStack() const {
  std::vector<ir::FunctionId> functions;
  functions.reserve(callers_.size() + 1);
  for (const Frame &caller : callers_)
    functions.push_back(caller.function);
  functions.push_back(frame_.function);
  return functions;
}

// ---- Control ----

void Machine::step() {
  if (frame_.next == frame_.node->statements.size())
    return leaveNode();
  const ir::Stmt &statement = *frame_.node->statements[frame_.next++];
  begin(statement);
  if (options_.observer)
    options_.observer->statement(statement, *this);
  std::visit(
      [this](const auto &kind) {
        if constexpr (requires { this->execute(kind); })
          this->execute(kind);
        else
          internalError("a basic block holds a statement of control flow");
      },
      statement.kind);
}

void Machine::begin(const ir::Stmt &statement) {
  ++steps_;
  statement_ = &statement;
  if (!frame_.isLibrary && statement.location.line != 0)
    location_ = statement.location;
}

void Machine::leaveNode() {
  const ir::CfgNode &node = *frame_.node;
  if (node.branch) {
    begin(*node.branch);
    bool taken = decide(node.condition()).number != 0;
    if (options_.observer)
      options_.observer->branch(*node.branch, taken, *this);
    enterNode(node.successors[taken ? 0 : 1]);
  } else if (node.successors.empty()) {
    ++steps_;
    leaveFunction({});
  } else {
    enterNode(node.successors.front());
  }
}

void Machine::enterNode(ir::NodeId node) {
  frame_.node = &(*frame_.cfg)[node];
  frame_.next = 0;
  if (!frame_.node->isLoopHead)
    return;
  if (options_.observer)
    options_.observer->loopHead(node, *this);
  if (interpreter_.spinsForEver(frame_.function, node))
    end(Ending::Blocked);
}

void Machine::enterFunction(ir::FunctionId function, const ir::Call *call) {
  const ir::Function &callee = program_.functions[function];
  if (activeCalls_[function]++ > 0)
    for (ir::VarId variable : variablesOf(callee))
      shadowed_.push_back(std::exchange(variables_[variable], {}));
  frame_ = {.function = function,
            .cfg = &interpreter_.cfg(function),
            .isLibrary = callee.isLibrary,
            .call = call,
            .callLocation = call && statement_->location.line != 0 ? location_ : ir::Location{},
            .firstStackBlock = stackBlocks_.size()};
}

void Machine::leaveFunction(const Value &result) {
  if (callers_.empty())
    return finish();
  for (; stackBlocks_.size() > frame_.firstStackBlock; stackBlocks_.pop_back())
    if (memory_.info(stackBlocks_.back()).isLive)
      kill(stackBlocks_.back());

  const ir::Function &callee = program_.functions[frame_.function];
  std::size_t shadowedCount = --activeCalls_[frame_.function] > 0 ? callee.parameters.size() + callee.locals.size() : 0;
  auto outer = shadowed_.end() - static_cast<std::ptrdiff_t>(shadowedCount);
  for (ir::VarId variable : variablesOf(callee))
    assign(variable, shadowedCount > 0 ? *outer++ : Value{});
  shadowed_.resize(shadowed_.size() - shadowedCount);

  if (frame_.callLocation.line != 0)
    location_ = frame_.callLocation;
  if (frame_.call->result)
    assign(*frame_.call->result, result);
  else
    drop(result.block);
  frame_ = callers_.back();
  callers_.pop_back();
}

void Machine::execute(const ir::Call &statement) {
  llvm::SmallVector<Value, 8> arguments;
  for (const ir::Expr &argument : statement.arguments)
    arguments.push_back(valueOf(argument));
  callers_.push_back(frame_);
  enterFunction(statement.callee, &statement);
  for (auto [parameter, argument] : llvm::zip(program_.functions[statement.callee].parameters, arguments))
    assign(parameter, argument);
  enterNode(ir::Cfg::entry);
}

void Machine::execute(const ir::Return &statement) {
  leaveFunction(statement.value ? valueOf(*statement.value) : Value{});
}

// ---- Endings ----

/// Looking for lost blocks whenever the steps have doubled keeps its cost in proportion to the run.
void Machine::pause() {
  if (steps_ >= options_.maxSteps)
    return end(Ending::OutOfSteps);
  checkForLoss();
  nextPause_ = std::min(options_.maxSteps, (2 * steps_) + 1024);
}

void Machine::end(Ending ending) {
  hasEnded_ = true;
  outcome_.ending = ending;
  outcome_.location = location_;
}

void Machine::violate(ir::Property property, std::string message, BlockId block) {
  outcome_.violation = Violation{property, location_, std::move(message), block, steps_};
  end(Ending::Violated);
}

void Machine::fault(ir::Property property, BlockId block, llvm::function_ref<std::string()> message) {
  // A program that has seen an address come back may use it to reach the new block, which this run does not follow.
  if (outcome_.inputs.reusesAddresses && addresses_->isTakenOver(block))
    firstUnmodelledStep_ = std::min(firstUnmodelledStep_, steps_);
  if (options_.properties.contains(property))
    return violate(property, message(), block);
  if (!outcome_.invalidAccess) {
    outcome_.invalidAccess = Violation{property, location_, message(), block, steps_};
    outcome_.invalidAccessIsCertain = firstUnmodelledStep_ == never;
  }
  if (!options_.passInvalidAccesses)
    end(Ending::Invalid);
}

/// What happened after a block was lost does not count.
void Machine::conclude() {
  checkForLoss();
  outcome_.steps = steps_;
  std::uint64_t last = outcome_.violation ? outcome_.violation->step : steps_;
  outcome_.dependsOnUnmodelled = firstUnmodelledStep_ <= last;
  outcome_.restsOnUninitialised = firstUninitialisedStep_ <= last;
  outcome_.restsOnUnspecified = firstUnspecifiedStep_ <= last;
  if (outcome_.invalidAccess && outcome_.invalidAccess->step > last) {
    outcome_.invalidAccess.reset();
    outcome_.invalidAccessIsCertain = false;
  }
  if (options_.observer)
    options_.observer->ended(outcome_, *this);
}

void Machine::execute(const ir::Stop &) { finish(); }

void Machine::execute(const ir::GiveUp &statement) {
  outcome_.reason = statement.reason;
  end(Ending::GaveUp);
}

// ---- Values and checks ----

void Machine::assign(ir::VarId variable, const Value &value) {
  drop(variables_[variable].block);
  variables_[variable] = value;
}

Value Machine::decide(const ir::Expr &expr) {
  Value value = evaluateNumber(expr, variables_, *this);
  if ((value.taint & unmodelledTaint) != 0)
    firstUnmodelledStep_ = std::min(firstUnmodelledStep_, steps_);
  if ((value.taint & uninitialisedTaint) != 0)
    firstUninitialisedStep_ = std::min(firstUninitialisedStep_, steps_);
  if ((value.taint & unspecifiedTaint) != 0)
    firstUnspecifiedStep_ = std::min(firstUnspecifiedStep_, steps_);
  return value;
}

Value Machine::evaluate(const ir::Expr &expr) const {
  const llvm::SaveAndRestore observing(isObserving_, true);
  return evaluateExpr(expr, variables_, *surroundings_);
}

Value Machine::draw(ir::Origin origin, ir::Type type, ir::VarId target, BlockId placedBlock) {
  Draw request{*statement_, origin, type, target, placedBlock};
  Integer drawn = fitted(source_.draw(request), type);
  (origin == ir::Origin::Input ? outcome_.inputs.values : outcome_.inputs.uninitialised).push_back(drawn);
  if (options_.observer)
    options_.observer->drew(request, drawn, *this);

  Value value = type.isPointer() ? Value{.block = static_cast<BlockId>(drawn)} : Value{.number = drawn};
  if (origin == ir::Origin::Uninitialised)
    value.taint = uninitialisedTaint;
  else if (origin == ir::Origin::Unspecified && drawn != 0)
    value.taint = unspecifiedTaint;
  else if (origin == ir::Origin::Unmodelled)
    value.taint = unmodelledTaint;
  else if (origin == ir::Origin::Input)
    value.taint = inputTaint;
  return value;
}

Integer Machine::select(ir::VarId stream, Integer index) {
  if (options_.oracle)
    return options_.oracle->select(stream, index);
  auto [element, isNew] = streamElements_.try_emplace({stream, index});
  if (isNew)
    element->second = draw(ir::Origin::Input, ir::Type::unbounded(), stream).number;
  return element->second;
}

void Machine::execute(const ir::Assign &statement) { assign(statement.target, valueOf(statement.value)); }

void Machine::execute(const ir::Havoc &statement) {
  ir::Type type = program_.variables[statement.target].type;
  if (type.sort == ir::Sort::Stream)
    set(statement.target, indexOf(statement.target));
  else if (statement.computation)
    assign(statement.target, compute(statement, type));
  else
    assign(statement.target, draw(statement.origin, type, statement.target));
}

void Machine::execute(const ir::Assume &statement) {
  if (decide(statement.condition).number == 0)
    end(Ending::Blocked);
}

void Machine::execute(const ir::Assert &statement) {
  if (decide(statement.condition).number != 0)
    return;
  if (options_.properties.contains(statement.property)) {
    outcome_.violation = Violation{statement.property, location_, statement.message, 0, steps_, statement.calls};
    return end(Ending::Violated);
  }
  switch (statement.property) {
  case ir::Property::UnreachCall:
    return finish();
  case ir::Property::NoOverflow:
    return end(Ending::Overflowed);
  case ir::Property::ValidDeref:
  case ir::Property::ValidFree:
    return fault(statement.property, 0, [&] { return statement.message; });
  case ir::Property::ValidMemtrack:
  case ir::Property::ValidMemcleanup:
    return;
  }
}

std::vector<Integer> Machine::tupleOf(const std::vector<ir::Expr> &arguments) {
  std::vector<Integer> tuple;
  tuple.reserve(arguments.size());
  for (const ir::Expr &argument : arguments) {
    Value value = decide(argument);
    if (argument.sort() == ir::Sort::Pointer)
      tuple.push_back(value.block);
    tuple.push_back(value.number);
  }
  return tuple;
}

void Machine::execute(const ir::AssertPredicate &statement) {
  std::vector<Integer> tuple = tupleOf(statement.arguments);
  if (options_.oracle)
    options_.oracle->assertPredicate(statement, tuple);
  else
    assertedTuples_.emplace(statement.predicate, std::move(tuple));
}

void Machine::execute(const ir::AssumePredicate &statement) {
  std::vector<Integer> tuple = tupleOf(statement.arguments);
  bool holds = options_.oracle ? options_.oracle->assumePredicate(statement, tuple, *this)
                               : assertedTuples_.contains({statement.predicate, std::move(tuple)});
  if (!holds)
    end(Ending::Blocked);
}

} // namespace unheap::interp
