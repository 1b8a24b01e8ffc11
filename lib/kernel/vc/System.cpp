#include "unheap/kernel/vc/System.h"

#include "StepBuilder.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::vc {
namespace {

using namespace ir;

Program &withGhostsDeclared(Outline &outline, const proof::InvariantProof &proof) {
  declareGhosts(outline, proof);
  return outline.program;
}

bool mayLoseObjects(const Program &program, const Effects &effects) {
  return !effects.allocates.empty() || llvm::any_of(effects.writes, [&](FieldRef written) {
    const Region &region = program.regions[written.region];
    return region.fields[written.field].pointsTo || region.state == written.field;
  });
}

} // namespace

System::System(Outline outline, const proof::InvariantProof &proof)
    : outline_(std::move(outline)), logic_(withGhostsDeclared(outline_, proof)), nodeAt_(outline_.points.size()),
      cutAt_(outline_.points.size()) {
  LoopEntries entries = matchLoops(outline_, proof);
  addGhostCode(outline_, logic_, proof, entries);
  forEachStatement(program().body(), [&](const Stmt &statement) { tracksObjects_ |= statement.is<AssertTracked>(); });
  procedures_ = effectsOfProcedures(program(), Cfg(program().body()));
  Table<PointId, std::vector<VarId>> live = liveVariables();
  keepOldValues(live);

  cfg_.emplace(program().body());
  for (NodeId node : cfg().ids())
    if (std::optional<PointId> point = pointAt(cfg()[node]))
      nodeAt_[*point] = node;
  frameLoops(entries);
  auto cut = [&](PointId point) {
    CallId procedure = outline_.procedureAt(point);
    addCut(point, live[point], live[procedure == CallId{} ? point : outline_.procedures.at(procedure).entry]);
  };
  for (NodeId head : cfg().loopHeads())
    if (!framedLoops_.contains(head))
      cut(pointAt(cfg()[head]).value());
  for (const auto &[entry, exit] : llvm::make_second_range(outline_.procedures)) {
    cut(entry);
    cut(exit);
  }
  for (std::size_t source = 0; source < cuts_.size(); ++source)
    steps_.push_back(buildStep(*this, source));
  steps_.push_back(buildStep(*this, std::nullopt));
}

Table<PointId, std::vector<VarId>> System::liveVariables() const {
  Block body = program().body();
  forEachMutableStatement(body, [&](Stmt &statement) {
    if (auto *tracked = statement.as<AssertTracked>())
      tracked->roots.clear();
    if (auto *assign = statement.as<Assign>(); assign != nullptr && assign->target >= outline_.firstGhost)
      assign->value = constant(0);
  });
  return outline_.liveIn(std::move(body));
}

void System::keepOldValues(const Table<PointId, std::vector<VarId>> &live) {
  Program &program = outline_.program;
  for (const auto &[procedure, ends] : outline_.procedures) {
    std::map<VarId, VarId> &oldValues = oldValues_[procedure];
    const Effects &effects = effectsOf(procedure);
    Scope scope = outline_.scopeAt(ends.entry);
    for (VarId id : live[ends.entry]) {
      Variable old = program.variables[id];
      bool isArgument = old.location.call == procedure;
      if (!effects.reads.contains(id) || (!isArgument && !effects.sets.contains(id)))
        continue;
      for (RegionId region : program.regions.ids())
        old.pointsTo = program.regions[region].counter == id ? region : old.pointsTo;
      old.role = Role::Ghost;
      old.sourceName = "old(" + scope.nameOf(id) + ')';
      old.frame = procedure;
      oldValues[id] = program.variables.add(std::move(old));
    }
  }
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    out.push_back(std::move(statement));
    if (const auto *entry = out.back().as<Landmark>(); entry != nullptr && entry->kind == Landmark::Entry)
      for (auto [id, old] : oldValuesIn(entry->procedure))
        out.emplace_back(Assign{old, program.ref(id)});
  });
}

/// A loop that the proof does not mention needs no cut, if runs enter it only by its head and meet no cut inside it.
void System::frameLoops(const LoopEntries &entries) {
  std::vector<NodeId> heads = cfg().loopHeads();
  for (NodeId head : llvm::reverse(heads)) {
    if (entries[pointAt(cfg()[head]).value()] != nullptr)
      continue;
    std::set<NodeId> body = bodyOf(cfg(), head);
    if (body.contains(Cfg::entry) || llvm::any_of(body, [&](NodeId node) {
          return node != head && cfg()[node].isLoopHead && !framedLoops_.contains(node);
        }))
      continue;
    if (Effects effects = vc::effectsOf(program(), cfg(), body, procedures_);
        !tracksObjects_ || !mayLoseObjects(program(), effects))
      framedLoops_[head] = std::move(effects);
  }
}

/// In a procedure, what only its callers use does not matter, and what it was given always does.
void System::addCut(PointId point, std::vector<VarId> live, const std::vector<VarId> &liveAtEntry) {
  if (CallId procedure = outline_.procedureAt(point); procedure != CallId{}) {
    const Effects &effects = effectsOf(procedure);
    Landmark::Kind kind = outline_.points[point].kind;
    std::erase_if(live, [&](VarId id) {
      return program().variables[id].frame == procedure ? kind != Landmark::Loop : !effects.sets.contains(id);
    });
    for (VarId id : liveAtEntry)
      if (effects.reads.contains(id))
        live.push_back(kind != Landmark::Entry && oldValuesIn(procedure).contains(id) ? oldValuesIn(procedure).at(id)
                                                                                      : id);
    llvm::sort(live);
    live.erase(std::unique(live.begin(), live.end()), live.end());
  }
  cutAt_[point] = cuts_.size();
  cuts_.push_back({point, nodeAt_[point], std::move(live)});
}

lower::LoweringOptions loweringFor(const proof::InvariantProof &proof, PropertySet properties) {
  lower::LoweringOptions options{properties, proof.assumeNonNull, proof.assumeNoOverflow};
  for (const proof::InvariantProof::Summary &summary : proof.summaries)
    options.summarised.push_back(summary.function);
  return options;
}

} // namespace unheap::vc
