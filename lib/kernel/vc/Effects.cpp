#include "unheap/kernel/vc/Effects.h"

#include "unheap/ir/Walk.h"

namespace unheap::vc {
namespace {

using namespace ir;

/// Adds the nodes that `edges` lead to from those that are pending, but for what lies behind one that is there already.
void addReachable(const Cfg &cfg, std::vector<NodeId> CfgNode::*edges, std::vector<NodeId> pending,
                  std::set<NodeId> &nodes) {
  while (!pending.empty()) {
    NodeId node = pending.back();
    pending.pop_back();
    if (nodes.insert(node).second)
      pending.insert(pending.end(), (cfg[node].*edges).begin(), (cfg[node].*edges).end());
  }
}

void addEffects(Effects &effects, const Effects &more) {
  effects.reads.insert(more.reads.begin(), more.reads.end());
  effects.sets.insert(more.sets.begin(), more.sets.end());
  effects.writes.insert(more.writes.begin(), more.writes.end());
  effects.allocates.insert(more.allocates.begin(), more.allocates.end());
}

} // namespace

Effects effectsOf(const Program &program, const Cfg &cfg, const std::set<NodeId> &nodes,
                  const ProcedureEffects &procedures) {
  Effects effects;
  auto noteRead = [&](VarId id) { effects.reads.insert(id); };
  for (NodeId node : nodes) {
    if (cfg[node].branch != nullptr)
      forEachVariable(cfg[node].condition(), noteRead);
    for (const Stmt *statement : cfg[node].statements) {
      forEachUse(program, *statement, noteRead);
      forEachDefinition(program, *statement, [&](VarId id) { effects.sets.insert(id); });
      if (const auto *creation = statement->as<New>())
        effects.allocates.insert(creation->region);
      else if (const auto *write = statement->as<Write>())
        for (const FieldValue &value : write->values)
          effects.writes.insert({write->place.region, value.field});
      else if (const auto *call = statement->as<Landmark>(); call != nullptr && call->kind == Landmark::Call)
        addEffects(effects, procedures.at(call->procedure));
    }
  }
  return effects;
}

ProcedureEffects effectsOfProcedures(const Program &program, const Cfg &cfg) {
  std::map<CallId, std::set<NodeId>> bodies;
  ProcedureEffects all;
  for (NodeId node : cfg.ids()) {
    if (const auto *entry = pointAt(cfg[node]) ? cfg[node].statements.front()->as<Landmark>() : nullptr;
        entry != nullptr && entry->kind == Landmark::Entry) {
      addReachable(cfg, &CfgNode::successors, {node}, bodies[entry->procedure]);
      all[entry->procedure] = {};
    }
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto &[procedure, body] : bodies) {
      Effects effects = effectsOf(program, cfg, body, all);
      for (std::set<VarId> *variables : {&effects.reads, &effects.sets})
        std::erase_if(*variables, [&](VarId id) { return program.variables[id].frame == procedure; });
      changed |= std::exchange(all[procedure], effects) != effects;
    }
  }
  return all;
}

std::set<NodeId> bodyOf(const Cfg &cfg, NodeId head) {
  std::vector<NodeId> latches = cfg[head].predecessors;
  std::erase_if(latches, [&](NodeId node) { return node < head; });
  std::set<NodeId> body{head};
  addReachable(cfg, &CfgNode::predecessors, latches, body);
  return body;
}

} // namespace unheap::vc
