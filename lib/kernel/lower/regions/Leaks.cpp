#include "Leaks.h"

#include "Cells.h"
#include "optimise/Liveness.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

namespace unheap::lower {
namespace {

/// The labels that a later statement jumps to. Every cycle passes through one of them, or the start of a loop.
Table<LabelId, bool> targetsOfBackwardJumps(const Program &program) {
  Table<LabelId, bool> isSeen(program.labels.size()), isTarget(program.labels.size());
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *label = statement.as<Label>())
      isSeen[label->label] = true;
    else if (const auto *jump = statement.as<Goto>(); jump != nullptr && isSeen[jump->label])
      isTarget[jump->label] = true;
  });
  return isTarget;
}

void placeTrackingChecks(Program &program) {
  Table<LabelId, bool> startsCycle = targetsOfBackwardJumps(program);
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    Stmt check(AssertTracked{}, statement.location);
    if (const auto *assumption = statement.as<Assume>()) {
      Block end = blockWith(check);
      end.emplace_back(Assume{boolean(false)}, statement.location);
      return appendIf(out, !assumption->condition, std::move(end), {}, statement.location);
    }
    if (auto *loop = statement.as<Loop>())
      loop->body.insert(loop->body.begin() + (!loop->body.empty() && loop->body.front().is<Label>() ? 1 : 0), check);
    if (statement.is<Stop>())
      out.push_back(check);
    bool isHead = statement.is<Label>() && startsCycle[statement.as<Label>()->label];
    out.push_back(std::move(statement));
    if (isHead)
      out.push_back(check);
  });
}

bool setsToNoObject(const Stmt &statement) {
  const auto *assign = statement.as<Assign>();
  return assign != nullptr && assign->value.isConstant() && assign->value.value() <= 0;
}

/// For each node, the holders that may point to an object on entry to it.
Table<NodeId, std::vector<VarId>> findSetHolders(const Program &program, const Cfg &cfg,
                                                 const std::vector<VarId> &holders) {
  Table<VarId, std::map<NodeId, bool>> leavesSet(program.variables.size());
  for (NodeId node : cfg.ids())
    for (const Stmt *statement : cfg[node].statements)
      forEachTarget(*statement, [&](VarId id) { leavesSet[id][node] = !setsToNoObject(*statement); });
  Table<NodeId, std::vector<VarId>> onEntry(cfg.size());
  std::size_t entries = 0;
  for (VarId id : holders) {
    if (entries > trackingLimit)
      throw Error(
          ErrorKind::Unsupported,
          "for valid-memtrack, the pointer variables times the branches where they are set exceed the limit of " +
              std::to_string(trackingLimit),
          program.describe(program.variables[id].location));
    std::vector<NodeId> pending;
    for (auto [node, isSet] : leavesSet[id])
      if (isSet)
        pending.push_back(node);
    while (!pending.empty()) {
      NodeId node = pending.back();
      pending.pop_back();
      for (NodeId successor : cfg[node].successors) {
        if (!onEntry[successor].empty() && onEntry[successor].back() == id)
          continue;
        onEntry[successor].push_back(id);
        ++entries;
        if (!leavesSet[id].contains(successor))
          pending.push_back(successor);
      }
    }
  }
  return onEntry;
}

} // namespace

void assertTracked(Program &program, const std::vector<VarId> &holders) {
  placeTrackingChecks(program);
  Cfg cfg(program.body());
  Table<NodeId, std::vector<VarId>> onEntry = findSetHolders(program, cfg, holders);
  LiveSet set(program.variables.size());
  for (NodeId node : cfg.ids()) {
    set.clear();
    for (VarId id : onEntry[node])
      set.insert(id);
    for (const Stmt *statement : cfg[node].statements) {
      forEachTarget(*statement, [&](VarId id) {
        if (setsToNoObject(*statement))
          set.erase(id);
        else if (std::ranges::binary_search(holders, id))
          set.insert(id);
      });
      if (auto *check = editable(statement).as<AssertTracked>())
        for (VarId id : set.members())
          check->roots.push_back({*program.variables[id].pointsTo, program.ref(id), program.variables[id].name});
    }
  }
}

void assertCleanedUp(Program &program, const std::vector<RegionId> &heapRegions) {
  LabelId end = program.labels.add("program_end");
  Location location;
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (statement.is<Stop>()) {
      statement.kind = Goto{end};
      location = statement.location.line != 0 ? statement.location : location;
    }
  });
  program.body().emplace_back(Label{end}, location);
  for (RegionId id : heapRegions) {
    const Region &region = program.regions[id];
    Expr address = program.ref(program.addVariable("any_" + region.name, Type::unbounded(), Role::Ghost));
    Block check;
    Expr state = readField(program, {id, address, std::nullopt}, *region.state, check, location);
    check.emplace_back(Assert{notEqual(state, objectState(ObjectState::Heap)), Property::ValidMemcleanup,
                              "a block is not freed when the program ends"},
                       location);
    program.body().emplace_back(Havoc{address.variable(), Origin::Choice}, location);
    appendIf(program.body(), less(constant(0), address) && lessEqual(address, program.ref(region.counter)),
             std::move(check), {}, location);
  }
  program.body().emplace_back(Stop{}, location);
}

} // namespace unheap::lower
