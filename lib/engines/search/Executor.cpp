#include "Executor.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::search {

Executor::Executor(const interp::Interpreter &interpreter, ir::PropertySet properties, Search &search)
    : interpreter_(interpreter), program_(interpreter.program()), properties_(properties), search_(search),
      slots_(program_.variables.size()) {
  for (const ir::Function &function : program_.functions) {
    std::size_t index = 0;
    for (ir::VarId id : llvm::concat<const ir::VarId>(function.parameters, function.locals))
      slots_[id] = {index++, true};
  }
  for (Slot &slot : slots_)
    if (!slot.isLocal)
      slot.index = globalCount_++;
}

// ---- Control ----

void Executor::start() {
  path() = {};
  path().variables.resize(globalCount_);
  enterFunction(program_.start);
}

PathStatus Executor::step() {
  status_ = PathStatus::Running;
  ++path().steps;
  const Path::Frame &frame = path().frames.back();
  const ir::CfgNode &node = nodeOf(frame);
  if (frame.position == node.statements.size()) {
    leaveNode();
    return status_;
  }
  const ir::Stmt &statement = *node.statements[frame.position];
  locate(statement);
  std::visit(
      [this](const auto &kind) {
        if constexpr (requires { this->execute(kind); })
          this->execute(kind);
        else
          internalError("symbolic execution needs the memory level");
      },
      statement.kind);
  // After a return, this moves the caller past its call.
  if (!statement.is<ir::Call>())
    ++path().frames.back().position;
  return status_;
}

void Executor::locate(const ir::Stmt &statement) {
  if (statement.location.line != 0 && !program_.functions[path().frames.back().function].isLibrary)
    path().location = statement.location;
}

void Executor::leaveNode() {
  const ir::CfgNode &node = nodeOf(path().frames.back());
  if (node.branch) {
    locate(*node.branch);
    enterNode(node.successors[search_.decide(number(node.condition()), Deepens::Both) ? 0 : 1]);
  } else if (!node.successors.empty()) {
    enterNode(node.successors.front());
  } else {
    leaveFunction({});
    ++path().frames.back().position;
  }
}

void Executor::enterNode(ir::NodeId node) {
  Path::Frame &frame = path().frames.back();
  frame.node = node;
  frame.position = 0;
  if (!nodeOf(frame).isLoopHead)
    return;
  ++path().length;
  if (interpreter_.spinsForEver(frame.function, node))
    status_ = PathStatus::Ended;
}

void Executor::enterFunction(ir::FunctionId function) {
  Path &present = path();
  const ir::Function &callee = program_.functions[function];
  present.frames.push_back({function, ir::Cfg::entry, 0, present.variables.size(), present.stackBlocks.size()});
  present.variables.resize(present.variables.size() + callee.parameters.size() + callee.locals.size());
  ++present.length;
}

void Executor::leaveFunction(const SymbolicValue &result) {
  Path &present = path();
  if (present.frames.size() == 1)
    return finish();
  for (; present.stackBlocks.size() > present.frames.back().firstStackBlock; present.stackBlocks.pop_back())
    present.memory.kill(present.stackBlocks.back());
  present.variables.resize(present.frames.back().firstVariable);
  present.frames.pop_back();
  const Path::Frame &caller = present.frames.back();
  if (std::optional<ir::VarId> target = nodeOf(caller).statements[caller.position]->as<ir::Call>()->result)
    assign(*target, result);
}

void Executor::finish() {
  status_ = PathStatus::Ended;
  if (properties_.contains(ir::Property::ValidMemcleanup))
    for (interp::BlockId block = 1; block <= path().memory.count(); ++block)
      if (path().memory.isLiveHeap(block))
        status_ = PathStatus::Violated;
}

void Executor::execute(const ir::Call &statement) {
  llvm::SmallVector<SymbolicValue, 4> arguments;
  for (const ir::Expr &argument : statement.arguments)
    arguments.push_back(evaluate(argument));
  enterFunction(statement.callee);
  for (auto [parameter, argument] : llvm::zip(program_.functions[statement.callee].parameters, arguments))
    assign(parameter, argument);
}

void Executor::execute(const ir::Return &statement) {
  leaveFunction(statement.value ? evaluate(*statement.value) : SymbolicValue{});
}

void Executor::execute(const ir::Stop &) { finish(); }

void Executor::execute(const ir::GiveUp &statement) { search_.abandon(statement.reason); }

// ---- Values and checks ----

/// One conjunct at a time, which often needs no solver.
bool Executor::holds(const Term &condition) {
  if (condition.isKnown() || condition.asCondition().op() != ir::Op::And)
    return search_.decide(condition, Deepens::Neither);
  ir::Expr conjunction = condition.asCondition();
  return llvm::all_of(conjunction.operands(), [this](const ir::Expr &conjunct) { return holds(conjunct); });
}

void Executor::fault(ir::Property property) {
  if (properties_.contains(property))
    status_ = PathStatus::Violated;
  else
    search_.noteInvalidAccess();
}

void Executor::execute(const ir::Assign &statement) { assign(statement.target, evaluate(statement.value)); }

void Executor::execute(const ir::Havoc &statement) {
  ir::Type type = program_.variables[statement.target].type;
  if (type == ir::Type::unbounded() || type == ir::Type::stream())
    internalError("an arbitrary value without a C type at the memory level");
  assign(statement.target, statement.computation ? SymbolicValue{computed(*statement.computation, type)}
                                                 : drawValue(path().condition, statement.origin, type));
}

void Executor::execute(const ir::Assume &statement) {
  if (!search_.assume(number(statement.condition)))
    status_ = PathStatus::Ended;
}

void Executor::execute(const ir::Assert &statement) {
  ir::Property property = statement.property;
  bool isChecked = properties_.contains(property);
  if (!isChecked && property == ir::Property::NoOverflow)
    return execute(ir::Assume{statement.condition});
  if (holds(number(statement.condition)))
    return;
  if (isChecked || property == ir::Property::ValidDeref || property == ir::Property::ValidFree)
    fault(property);
  else if (property == ir::Property::UnreachCall)
    finish();
}

void Executor::execute(const ir::AssertPredicate &statement) {
  Path::Tuple tuple{statement.predicate, {}};
  for (const ir::Expr &argument : statement.arguments)
    tuple.arguments.push_back(evaluate(argument.sort() == ir::Sort::Bool ? ir::toInteger(argument) : argument));
  path().assertedTuples.push_back(std::move(tuple));
}

/// Only the tuples of this path are known to hold. Other runs may assert more, so no proof can follow.
void Executor::execute(const ir::AssumePredicate &statement) {
  search_.noteGap("the search does not prove programs that assume the predicate '" +
                  program_.predicates[statement.predicate].name + "'");
  std::vector<SymbolicValue> arguments;
  arguments.reserve(statement.arguments.size());
  for (const ir::Expr &argument : statement.arguments)
    arguments.push_back(evaluate(argument.sort() == ir::Sort::Bool ? ir::toInteger(argument) : argument));
  std::vector<ir::Expr> matches;
  for (const Path::Tuple &tuple : path().assertedTuples) {
    if (tuple.predicate != statement.predicate)
      continue;
    Term match = 1;
    for (auto [asked, asserted] : llvm::zip(arguments, tuple.arguments))
      match = both(match, both(areEqual(asked.block, asserted.block), areEqual(asked.number, asserted.number)));
    matches.push_back(match.asCondition());
  }
  if (!search_.assume(ir::anyOf(matches)))
    status_ = PathStatus::Ended;
}

// ---- Blocks and bytes ----

bool Executor::checkAccess(const SymbolicValue &pointer, const Term &size, bool isWrite) {
  if (interp::BlockId id = pointer.object()) {
    const SymbolicBlock &block = path().memory[id];
    if (block.isLive && !(isWrite && block.isReadOnly) && holds(isAtMost(0, pointer.number)) &&
        holds(isAtMost(0, size)) && holds(isAtMost(pointer.number + size, block.size)))
      return true;
  }
  fault(ir::Property::ValidDeref);
  return false;
}

/// False for null too, which is no fault.
bool Executor::checkFreeable(const SymbolicValue &pointer) {
  bool isBlock = path().memory.isLiveHeap(pointer.object());
  if ((isBlock || holds(areEqual(pointer.block, 0))) && holds(areEqual(pointer.number, 0)))
    return isBlock;
  fault(ir::Property::ValidFree);
  return false;
}

void Executor::countBytes(const ir::Expr &expr, const Term &size) {
  Path &present = path();
  present.steps += static_cast<std::uint64_t>(present.condition.modelValue(size.asInteger()) / 8);
  if (!expr.isConstant())
    present.length += present.condition.rangeOf(size.asInteger()).value_or(ir::Interval{0, UINT64_MAX}).high;
}

void Executor::execute(const ir::Allocate &statement) {
  Term size = number(statement.size);
  interp::BlockId block = path().memory.allocate(size, statement.storage, statement.zeroed);
  if (statement.storage == ir::Storage::Stack)
    path().stackBlocks.push_back(block);
  assign(statement.target, {0, block});
}

void Executor::execute(const ir::Free &statement) {
  if (SymbolicValue freed = pointer(statement.pointer); checkFreeable(freed))
    path().memory.kill(freed.object());
}

void Executor::execute(const ir::Measure &statement) {
  SymbolicValue measured = pointer(statement.pointer);
  bool hasBlock = statement.isForRealloc ? checkFreeable(measured) : measured.object() != 0;
  assign(statement.target, {hasBlock ? path().memory[measured.object()].size : Term(0)});
}

void Executor::execute(const ir::Release &statement) {
  if (interp::BlockId block = pointer(statement.pointer).object())
    path().memory.kill(block);
}

void Executor::execute(const ir::Protect &statement) {
  if (interp::BlockId block = pointer(statement.pointer).object())
    path().memory.protect(block);
}

void Executor::execute(const ir::Load &statement) {
  SymbolicValue source = pointer(statement.pointer);
  ir::Type type = program_.variables[statement.target].type;
  if (unsigned size = program_.bytesOf(type); checkAccess(source, size, false))
    assign(statement.target, path().memory.load(source, type, size, search_));
  else if (status_ == PathStatus::Running)
    assign(statement.target, drawValue(path().condition, ir::Origin::Uninitialised, type));
}

void Executor::execute(const ir::Store &statement) {
  SymbolicValue destination = pointer(statement.pointer);
  SymbolicValue value = evaluate(statement.value);
  if (unsigned size = program_.bytesOf(statement.type); checkAccess(destination, size, true))
    path().memory.store(destination, value, statement.type, size, search_);
}

void Executor::execute(const ir::Copy &statement) {
  Term size = number(statement.size);
  SymbolicValue destination = pointer(statement.destination);
  SymbolicValue source = pointer(statement.source);
  if (search_.decide(areEqual(size, 0), Deepens::Both) || !checkAccess(source, size, false) ||
      !checkAccess(destination, size, true))
    return;
  size = search_.concretise(size);
  path().memory.copy(destination, source, size, search_);
  countBytes(statement.size, size);
}

void Executor::execute(const ir::Fill &statement) {
  Term size = number(statement.size);
  Term byte = number(statement.byte);
  SymbolicValue destination = pointer(statement.destination);
  if (search_.decide(areEqual(size, 0), Deepens::Both) || !checkAccess(destination, size, true))
    return;
  path().memory.fill(destination, byte, size, search_);
  countBytes(statement.size, size);
}

} // namespace unheap::search
