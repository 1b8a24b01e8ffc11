#include "Step.h"

#include "unheap/ir/Walk.h"

namespace unheap::separation {
namespace {

Table<ir::FunctionId, Routine> routinesOf(const ir::Program &program) {
  Table<ir::FunctionId, Routine> routines;
  Table<ir::FunctionId, std::set<ir::FunctionId>> callees(program.functions.size());
  for (ir::FunctionId id : program.functions.ids()) {
    ir::Cfg cfg(program.functions[id].body);
    auto live = liveVariables(program, cfg);
    routines.add({std::move(cfg), std::move(live)});
    forEachStatement(program.functions[id].body, [&](const ir::Stmt &statement) {
      if (const auto *call = statement.as<ir::Call>())
        callees[id].insert(call->callee);
    });
  }
  for (ir::FunctionId id : program.functions.ids()) {
    for (std::vector pending{id}; !pending.empty();) {
      ir::FunctionId caller = pending.back();
      pending.pop_back();
      for (ir::FunctionId callee : callees[caller])
        if (routines[id].reaches.insert(callee).second)
          pending.push_back(callee);
    }
  }
  return routines;
}

bool setsUpStatics(const ir::Stmt &statement) {
  const auto *allocation = statement.as<ir::Allocate>();
  return (allocation != nullptr && allocation->storage == ir::Storage::Static) || statement.is<ir::Store>() ||
         statement.is<ir::Fill>() || statement.is<ir::Copy>() || statement.is<ir::Protect>() ||
         statement.is<ir::Assign>();
}

} // namespace

Executor::Executor(const ir::Program &program, ir::PropertySet properties, const Definitions &definitions, Guide &guide)
    : world_{program, definitions, properties}, guide_(guide), routines_(routinesOf(program)),
      isGlobal_(program.variables.size(), true), heldStatic_(program.variables.size()) {
  Table<ir::VarId, unsigned> definitionCounts(program.variables.size());
  for (const ir::Function &function : program.functions) {
    for (ir::VarId variable : llvm::concat<const ir::VarId>(function.parameters, function.locals))
      isGlobal_[variable] = false;
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      forEachTarget(statement, [&](ir::VarId target) { ++definitionCounts[target]; });
    });
  }
  for (const ir::Stmt *statement : routines_[program.start].cfg[ir::Cfg::entry].statements) {
    if (!setsUpStatics(*statement))
      break;
    if (const auto *allocation = statement->as<ir::Allocate>();
        allocation && definitionCounts[allocation->target] == 1) {
      heldStatic_[allocation->target] = static_cast<Address>(firstStatic + world_.statics.size());
      world_.statics.push_back(allocation->target);
    }
  }
}

/// The first statements run once in every run, so a constant that they make is the same on every path.
Path Executor::start() {
  const ir::Program &program = world_.program;
  Path path(world_);
  Frame &frame = path.frames.emplace_back(Frame{{program.start, ir::Cfg::entry}});
  for (ir::VarId variable : program.variables.ids())
    if (!heldStatic_[variable] &&
        (isGlobal_[variable] || llvm::is_contained(routines_[program.start].live[ir::Cfg::entry], variable)))
      (isGlobal_[variable] ? path.globals : frame.variables)
          .emplace_back(variable, zeroOf(program.variables[variable].type));

  world_.constants.clear();
  path.maySplit = false;
  for (const ir::Stmt *statement : routines_[program.start].cfg[ir::Cfg::entry].statements)
    if (!setsUpStatics(*statement) || !Step(*this, path).take())
      break;
  path.maySplit = true;
  auto isFixed = [&](const Piece &piece) {
    return piece.start.isConstant() && piece.value.term.isConstant() &&
           (piece.value.kind != Value::Pointer || isStatic(piece.value.address()));
  };
  std::erase_if(path.blocks, [&](const Block &block) {
    return block.isReadOnly && isStatic(block.address) && block.size.isConstant() &&
           llvm::all_of(block.pieces, isFixed) && world_.constants.emplace(block.address, block).second;
  });
  return path;
}

std::set<ir::VarId> Executor::globalsOf(ir::FunctionId function, bool onlySet) const {
  std::set<ir::FunctionId> functions = routines_[function].reaches;
  functions.insert(function);
  std::set<ir::VarId> globals;
  auto note = [&](ir::VarId variable) {
    if (isGlobal_[variable])
      globals.insert(variable);
  };
  for (ir::FunctionId id : functions) {
    forEachStatement(world_.program.functions[id].body, [&](const ir::Stmt &statement) {
      forEachTarget(statement, note);
      if (!onlySet)
        forEachUse(world_.program, statement, note);
    });
  }
  return globals;
}

const ir::Call &Executor::callAt(const Position &position) const {
  return *routines_[position.function].cfg[position.node].statements[position.next - 1]->as<ir::Call>();
}

void Executor::receive(Path &path, const Value &result) const {
  if (std::optional<ir::VarId> target = callAt(path.frames.back().position).result)
    Evaluator(*this, path)
        .set(*target, result.kind != Value::Any ? result : path.freshValue(world_.program.variables[*target].type));
}

void Executor::explore(Path first) {
  world_.pending = {std::move(first)};
  while (!world_.pending.empty()) {
    Path path = std::move(world_.pending.back());
    world_.pending.pop_back();
    guide_.tick();
    try {
      for (Step step(*this, path); step.take();) {
      }
    } catch (const Replaced &) { // NOLINT(bugprone-empty-catch): its cases are pending.
    }
  }
}

} // namespace unheap::separation
