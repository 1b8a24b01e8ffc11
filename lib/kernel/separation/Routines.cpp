#include "unheap/kernel/separation/Routines.h"

#include "unheap/ir/Walk.h"

namespace unheap::separation {

Routines::Routines(const ir::Program &program) : program_(program), isGlobal_(program.variables.size(), true) {
  for (const ir::Function &function : program.functions) {
    for (ir::VarId variable : llvm::concat<const ir::VarId>(function.parameters, function.locals))
      isGlobal_[variable] = false;
    ir::Cfg cfg(function.body);
    auto live = liveVariables(program, cfg);
    routines_.add({std::move(cfg), std::move(live)});
  }
  findCallees();
  for (ir::FunctionId id : program.functions.ids())
    if (isRecursive(id))
      findGlobals(routines_[id]);
}

void Routines::findCallees() {
  Table<ir::FunctionId, std::set<ir::FunctionId>> callees(program_.functions.size());
  for (ir::FunctionId id : program_.functions.ids()) {
    forEachStatement(program_.functions[id].body, [&](const ir::Stmt &statement) {
      if (const auto *call = statement.as<ir::Call>())
        callees[id].insert(call->callee);
    });
  }
  for (ir::FunctionId id : program_.functions.ids()) {
    for (std::vector pending{id}; !pending.empty();) {
      ir::FunctionId caller = pending.back();
      pending.pop_back();
      for (ir::FunctionId callee : callees[caller])
        if (routines_[id].reaches.insert(callee).second)
          pending.push_back(callee);
    }
  }
}

void Routines::findGlobals(Routine &routine) const {
  auto into = [&](std::set<ir::VarId> &globals) {
    return [this, &globals](ir::VarId variable) {
      if (isGlobal_[variable])
        globals.insert(variable);
    };
  };
  for (ir::FunctionId id : routine.reaches) {
    forEachStatement(program_.functions[id].body, [&](const ir::Stmt &statement) {
      forEachTarget(statement, into(routine.globalsSet));
      forEachUse(program_, statement, into(routine.globalsUsed));
    });
  }
  routine.globalsUsed.insert(routine.globalsSet.begin(), routine.globalsSet.end());
}

} // namespace unheap::separation
