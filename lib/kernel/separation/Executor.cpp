#include "Step.h"

#include "unheap/ir/Walk.h"

namespace unheap::separation {
namespace {

bool setsUpStatics(const ir::Stmt &statement) {
  const auto *allocation = statement.as<ir::Allocate>();
  return (allocation != nullptr && allocation->storage == ir::Storage::Static) || statement.is<ir::Store>() ||
         statement.is<ir::Fill>() || statement.is<ir::Copy>() || statement.is<ir::Protect>() ||
         statement.is<ir::Assign>();
}

} // namespace

Executor::Executor(const Routines &routines, ir::PropertySet properties, const Definitions &definitions, Guide &guide)
    : world_{routines.program(), definitions, properties}, guide_(guide), routines_(routines),
      heldStatic_(world_.program.variables.size()) {
  const ir::Program &program = world_.program;
  Table<ir::VarId, unsigned> definitionCounts(program.variables.size());
  for (const ir::Function &function : program.functions) {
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
        (routines_.isGlobal(variable) || llvm::is_contained(routines_[program.start].live[ir::Cfg::entry], variable)))
      (routines_.isGlobal(variable) ? path.globals : frame.variables)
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

void Executor::receive(Path &path, const Value &result) const {
  if (std::optional<ir::VarId> target = routines_.callAt(path.frames.back().position).result)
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
