// The statements of control and of values.
#include "Step.h"

#include "TiledCopy.h"
#include "unheap/kernel/separation/Reach.h"
#include "unheap/support/Error.h"

namespace unheap::separation {

void Step::note(ir::Location location) {
  if (location.line != 0 && !path_.world->program.functions[path_.frames.back().position.function].isLibrary)
    path_.location = location;
}

bool Step::take() {
  Position position = path_.frames.back().position;
  const ir::CfgNode &node = routines_.nodeAt(position);
  if (position.next == node.statements.size())
    return leave(node);
  const ir::Stmt &statement = *node.statements[position.next];
  note(statement.location);
  const ir::Program &program = path_.world->program;
  if (std::optional<TiledCopy> tiled =
          findTiledCopy(program, llvm::ArrayRef(node.statements).drop_front(position.next))) {
    execute(tiled->copy);
    for (ir::VarId temporary : tiled->temporaries)
      evaluator_.set(temporary, path_.freshValue(program.variables[temporary].type));
    path_.frames.back().position.next = position.next + (2 * tiled->temporaries.size());
    return true;
  }
  return std::visit(
      [this](const auto &kind) -> bool {
        if constexpr (requires { this->execute(kind); })
          return this->execute(kind);
        else
          internalError("a statement does not belong to the memory level");
      },
      statement.kind);
}

bool Step::leave(const ir::CfgNode &node) {
  if (node.successors.empty())
    return execute(ir::Return{});
  executor_.guide_.tick();
  ir::NodeId next = node.successors.front();
  if (node.branch != nullptr) {
    note(node.branch->location);
    next = node.successors[path_.decide(evaluator_.term(node.condition())) ? 0 : 1];
  }
  Position &position = path_.frames.back().position;
  position = {position.function, next};
  const ir::CfgNode &entered = routines_.nodeAt(position);
  if (entered.isLoopHead)
    note(entered.location);
  return !entered.isLoopHead || !arrive();
}

bool Step::arrive() {
  path_.dropEmptyStructures();
  return executor_.guide_.arrive(path_);
}

bool Step::execute(const ir::Assign &statement) {
  evaluator_.set(statement.target, evaluator_.value(statement.value));
  return advance();
}

bool Step::execute(const ir::Havoc &statement) {
  evaluator_.set(statement.target, path_.freshValue(path_.world->program.variables[statement.target].type));
  return advance();
}

/// A block that is lost counts even if the run then ends harmlessly.
bool Step::goOnIf(const Expr &condition) {
  if (path_.facts.entails(condition))
    return advance();
  requireNoneLost(path_);
  return path_.constrain(condition) && advance();
}

bool Step::execute(const ir::Assume &statement) { return goOnIf(evaluator_.term(statement.condition)); }

bool Step::execute(const ir::Assert &statement) {
  Expr condition = evaluator_.term(statement.condition);
  bool isChecked = path_.world->properties.contains(statement.property);
  if (!isChecked && statement.property == ir::Property::NoOverflow)
    return goOnIf(condition);
  if (!isChecked && statement.property == ir::Property::UnreachCall)
    return path_.decide(condition) ? advance() : execute(ir::Stop{});
  if (!path_.facts.entails(condition))
    path_.alarm("this cannot happen: " + statement.message);
  return advance();
}

bool Step::execute(const ir::GiveUp &statement) { path_.alarm("this cannot happen: " + statement.reason); }

bool Step::execute(const ir::Stop &) {
  const World &world = *path_.world;
  bool seesAll = path_.frames.front().position.function == world.program.start;
  if (!seesAll && world.properties.contains(ir::Property::ValidMemcleanup))
    path_.alarm("the callers have freed their blocks");
  requireNoneLost(path_, /*isAtEnd=*/true);
  requireAllFreed(path_);
  return false;
}

bool Step::execute(const ir::Call &statement) {
  const ir::Program &program = path_.world->program;
  const ir::Function &callee = program.functions[statement.callee];
  Frame frame{{statement.callee, ir::Cfg::entry}};
  for (auto [parameter, argument] : llvm::zip(callee.parameters, statement.arguments))
    frame.variables.emplace_back(parameter, evaluator_.value(argument));
  for (ir::VarId local : routines_[statement.callee].live[ir::Cfg::entry])
    if (!routines_.isGlobal(local) && !llvm::is_contained(callee.parameters, local))
      frame.variables.emplace_back(local, zeroOf(program.variables[local].type));
  advance();
  path_.frames.push_back(std::move(frame));
  return !routines_.isRecursive(statement.callee) || !arrive();
}

bool Step::execute(const ir::Return &statement) {
  ir::FunctionId function = path_.frames.back().position.function;
  if (function == path_.world->program.start)
    return execute(ir::Stop{});
  Value result = statement.value ? evaluator_.value(*statement.value) : Value{};
  for (const Value &block : std::exchange(path_.frames.back().stackBlocks, {}))
    release(block);
  path_.frames.pop_back();
  if (!path_.frames.empty()) {
    executor_.receive(path_, result);
    return !arrive();
  }
  path_.result = result;
  if (!arrive())
    path_.alarm("the function returns as its summary says");
  return false;
}

} // namespace unheap::separation
