#include "Effects.h"

#include "unheap/ir/Walk.h"

namespace unheap::shape {

Effects::Effects(const separation::Routines &routines) : routines_(routines), isRead_(program_.variables.size()) {
  for (ir::FunctionId id : program_.functions.ids()) {
    forEachStatement(program_.functions[id].body, [&](const ir::Stmt &statement) {
      forEachUse(program_, statement, [&](ir::VarId variable) { isRead_[variable] = true; });
      if (statement.is<ir::Free>() || (statement.is<ir::Store>() && statement.as<ir::Store>()->type.isPointer()))
        relinking_.insert(id);
    });
  }
}

bool Effects::relinks(ir::FunctionId function) const {
  return llvm::any_of(routines_[function].reaches, [&](ir::FunctionId callee) { return relinking_.contains(callee); });
}

const std::set<ir::VarId> &Effects::liveAt(const separation::Position &position) const {
  auto [known, isNew] = live_.try_emplace(position);
  std::set<ir::VarId> &live = known->second;
  if (!isNew)
    return live;
  const separation::Routine &routine = routines_[position.function];
  const ir::CfgNode &node = routine.cfg[position.node];
  auto use = [&](ir::VarId variable) { live.insert(variable); };
  auto define = [&](ir::VarId variable) { live.erase(variable); };
  for (ir::NodeId successor : node.successors)
    llvm::for_each(routine.live[successor], use);
  if (node.branch != nullptr)
    forEachVariable(node.condition(), use);
  for (const ir::Stmt *statement : llvm::reverse(llvm::drop_begin(node.statements, position.next))) {
    forEachDefinition(program_, *statement, define);
    forEachUse(program_, *statement, use);
  }
  return live;
}

} // namespace unheap::shape
