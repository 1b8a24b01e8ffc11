#include "Scopes.h"

#include "unheap/ir/Cfg.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::encode {
using namespace ir;
namespace {

constexpr std::size_t scopeLimit = 16;

/// Liveness can take quadratic time, so in a larger program a read gets only the variables that its own node uses
/// later.
constexpr std::size_t mostNodesForLiveness = 10'000;

/// Past the limit, the variables declared last are the likeliest to matter.
Tuple scopeOf(const Program &program, const Read &read, const std::set<VarId> &live, const Tuple &inputs) {
  Tuple scope;
  auto add = [&](const Expr &value) {
    if (!value.isConstant() && !llvm::is_contained(inputs, value) && !llvm::is_contained(scope, value))
      scope.push_back(value);
  };
  add(read.place.address);
  if (read.place.index)
    add(*read.place.index);
  add(program.ref(program.regions[read.place.region].counter));
  for (auto id = live.rbegin(); id != live.rend() && scope.size() < scopeLimit; ++id)
    add(program.ref(*id));
  return scope;
}

} // namespace

Scopes variablesInScope(const Program &program, const Tuple &inputs) {
  Cfg cfg(program.body());
  Table<NodeId, std::vector<VarId>> onEntry =
      cfg.size() <= mostNodesForLiveness ? liveVariables(program, cfg) : Table<NodeId, std::vector<VarId>>(cfg.size());
  Scopes scopes;
  for (NodeId node : cfg.ids()) {
    if (llvm::none_of(cfg[node].statements, [](const Stmt *statement) { return statement->is<Read>(); }))
      continue;
    std::set<VarId> live;
    auto use = [&](VarId id) { live.insert(id); };
    for (NodeId successor : cfg[node].successors)
      llvm::for_each(onEntry[successor], use);
    if (cfg[node].branch != nullptr)
      forEachVariable(cfg[node].condition(), use);
    for (const Stmt *statement : llvm::reverse(cfg[node].statements)) {
      forEachDefinition(program, *statement, [&](VarId id) { live.erase(id); });
      if (const auto *read = statement->as<Read>())
        scopes[statement] = scopeOf(program, *read, live, inputs);
      forEachUse(program, *statement, use);
    }
  }
  return scopes;
}

} // namespace unheap::encode
