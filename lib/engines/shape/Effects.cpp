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
  return relinking_.contains(function) ||
         llvm::any_of(routines_[function].reaches, [&](ir::FunctionId callee) { return relinking_.contains(callee); });
}

std::set<ir::VarId> Effects::liveBefore(const separation::Position &position, const Liveness &onEntry,
                                        bool isResultUsed) const {
  const ir::CfgNode &node = routines_.nodeAt(position);
  std::set<ir::VarId> live;
  auto use = [&](ir::VarId variable) { live.insert(variable); };
  for (ir::NodeId successor : node.successors)
    llvm::for_each(onEntry[successor], use);
  if (node.branch != nullptr)
    forEachVariable(node.condition(), use);
  for (const ir::Stmt *statement : llvm::reverse(llvm::drop_begin(node.statements, position.next))) {
    const auto *copy = statement->as<ir::Assign>();
    bool isIdle = statement->is<ir::Return>() || (copy != nullptr && copy->value.isVariable() &&
                                                  !live.contains(copy->target) && !routines_.isGlobal(copy->target));
    forEachDefinition(program_, *statement, [&](ir::VarId variable) { live.erase(variable); });
    if (isResultUsed || !isIdle)
      forEachUse(program_, *statement, use);
  }
  return live;
}

const Effects::Liveness &Effects::livenessWithoutResult(ir::FunctionId function) const {
  auto [known, hasGrown] = withoutResult_.try_emplace(function, routines_[function].live.size());
  Liveness &onEntry = known->second;
  while (std::exchange(hasGrown, false)) {
    for (std::size_t number = onEntry.size(); number-- > 0;) {
      auto node = static_cast<ir::NodeId>(number);
      std::set<ir::VarId> live = liveBefore({function, node}, onEntry, /*isResultUsed=*/false);
      hasGrown |= live.size() > onEntry[node].size();
      onEntry[node].assign(live.begin(), live.end());
    }
  }
  return onEntry;
}

const std::set<ir::VarId> &Effects::liveAt(const separation::Position &position, bool isResultUsed) const {
  auto [known, isNew] = live_.try_emplace({position, isResultUsed});
  if (isNew)
    known->second = liveBefore(
        position, isResultUsed ? routines_[position.function].live : livenessWithoutResult(position.function),
        isResultUsed);
  return known->second;
}

} // namespace unheap::shape
