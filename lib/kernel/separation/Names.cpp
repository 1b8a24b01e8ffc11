#include "unheap/kernel/separation/Text.h"

namespace unheap::separation {
namespace {

class Numbering {
public:
  std::string operator()(const std::string &name) {
    unsigned count = ++counts_[name];
    return count == 1 ? name : name + '#' + std::to_string(count);
  }

private:
  std::map<std::string, unsigned> counts_;
};

} // namespace

Names::Names(const Routines &routines) {
  const ir::Program &program = routines.program();
  variables.resize(program.variables.size());
  Numbering ofTypes, ofFunctions, ofGlobals;
  for (const ir::Shape &shape : program.shapes)
    types.add(ofTypes(shape.name));
  for (ir::VarId variable : program.variables.ids())
    if (routines.isGlobal(variable))
      variables[variable] = ofGlobals(program.variables[variable].name);
  for (ir::FunctionId id : program.functions.ids()) {
    const ir::Function &function = program.functions[id];
    functions.add(ofFunctions(function.name));
    Numbering ofLocals;
    for (ir::VarId variable : llvm::concat<const ir::VarId>(function.parameters, function.locals))
      variables[variable] = ofLocals(program.variables[variable].name);
    loops.add({});
    calls.add({});
    const ir::Cfg &cfg = routines[id].cfg;
    for (ir::NodeId node : cfg.ids()) {
      if (cfg[node].isLoopHead)
        loops[id].push_back({id, node});
      for (auto [number, statement] : llvm::enumerate(cfg[node].statements))
        if (statement->is<ir::Call>())
          calls[id].push_back({id, node, static_cast<std::uint32_t>(number + 1)});
    }
  }
}

} // namespace unheap::separation
