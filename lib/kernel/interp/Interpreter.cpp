#include "unheap/kernel/interp/Interpreter.h"

#include "Machine.h"

namespace unheap::interp {
namespace {

/// Where control goes from a node that neither does nor decides anything.
std::optional<ir::NodeId> idleSuccessor(const ir::CfgNode &node) {
  if (!node.statements.empty() || node.successors.empty() || (node.branch && !node.condition().isConstant()))
    return std::nullopt;
  return node.successors[node.branch && node.condition().isFalse() ? 1 : 0];
}

Table<ir::NodeId, bool> spinningNodes(const ir::Cfg &cfg) {
  Table<ir::NodeId, bool> spins(cfg.size());
  Table<ir::NodeId, std::optional<ir::NodeId>> reachedFrom(cfg.size());
  for (ir::NodeId start : cfg.ids()) {
    std::optional<ir::NodeId> node = start;
    for (; node && !reachedFrom[*node]; node = idleSuccessor(cfg[*node]))
      reachedFrom[*node] = start;
    if (node && reachedFrom[*node] == start)
      for (; !spins[*node]; node = idleSuccessor(cfg[*node]))
        spins[*node] = true;
  }
  return spins;
}

} // namespace

Interpreter::Interpreter(const ir::Program &program) : program_(program) {
  for (const ir::Function &function : program.functions) {
    ir::Cfg graph(function.body);
    Table<ir::NodeId, bool> spins = spinningNodes(graph);
    code_.add({std::move(graph), std::move(spins)});
  }
}

Outcome Interpreter::run(Source &source, const RunOptions &options) const {
  return Machine(*this, source, options).run();
}

Outcome Interpreter::run(const Inputs &inputs, const RunOptions &options) const {
  ListSource source(inputs);
  return run(source, options);
}

} // namespace unheap::interp
