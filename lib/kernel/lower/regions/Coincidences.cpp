#include "Coincidences.h"

#include "Liveness.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::lower {

bool comparesPointers(const Expr &node) {
  return node.op() == Op::Equal && node.operand(0).sort() == Sort::Pointer && node.operand(0).op() != Op::MakePointer &&
         node.operand(1).op() != Op::MakePointer;
}

bool comparesPointers(const Stmt &statement) {
  bool found = false;
  forEachExpr(statement,
              [&](const Expr &expr) { forEachNode(expr, [&](const Expr &node) { found |= comparesPointers(node); }); });
  return found;
}

void forEachPointerComparison(const Block &block, llvm::function_ref<void(const Stmt &, const Expr &)> visit) {
  forEachStatement(block, [&](const Stmt &statement) {
    forEachExpr(statement, [&](const Expr &expr) {
      forEachNode(expr, [&](const Expr &node) {
        if (comparesPointers(node))
          visit(statement, node);
      });
    });
  });
}

Coincidences::Coincidences(const Program &program, const PointsTo &pointsTo) : pointsTo_(pointsTo) {
  forEachPointerComparison(program.body(), [&](const Stmt &statement, const Expr &comparison) {
    comparisons_.insert(&statement);
    noteComparison(comparison);
  });
  if (partners_.empty())
    return;
  forEachStatement(program.body(), [&](const Stmt &statement) { noteChangeOfState(statement); });
  std::set<SiteId> dying;
  for (SiteId site : llvm::make_second_range(deaths_))
    dying.insert(site);
  if (dying.empty())
    return;
  Cfg cfg(program.body());
  if (llvm::any_of(dying, [&](SiteId site) { return storageOf(site) == Storage::Stack; }))
    noteHeldVariables(program, cfg);
  for (SiteId site : dying)
    followSite(cfg, site);
}

void Coincidences::noteComparison(const Expr &comparison) {
  Pointees left = pointsTo_.valueOf(comparison.operand(0)), right = pointsTo_.valueOf(comparison.operand(1));
  for (const Target &one : left.targets) {
    for (const Target &other : right.targets) {
      if (storageOf(one.site) != storageOf(other.site))
        continue;
      partners_[one.site].insert(other.site);
      partners_[other.site].insert(one.site);
    }
  }
}

void Coincidences::noteChangeOfState(const Stmt &statement) {
  if (const auto *protection = statement.as<Protect>())
    for (const Target &target : pointsTo_.valueOf(protection->pointer).targets)
      if (storageOf(target.site) == Storage::Static)
        constants_.insert(target.site);
  // `realloc` measures its block first, and may put the new one in its place.
  const auto *measurement = statement.as<Measure>();
  if (!statement.is<Free>() && !statement.is<Release>() && (measurement == nullptr || !measurement->isForRealloc))
    return;
  forEachExpr(statement, [&](const Expr &pointer) {
    for (const Target &target : pointsTo_.valueOf(pointer).targets)
      if (partners_.contains(target.site) && (storageOf(target.site) == Storage::Heap || statement.is<Release>()))
        deaths_.emplace(&statement, target.site);
  });
}

void Coincidences::noteHeldVariables(const Program &program, const Cfg &cfg) {
  for (SiteId site : pointsTo_.sites())
    for (const Usage &usage : pointsTo_[site].usages)
      for (const Target &target : usage.stored.targets)
        stored_.insert(target.site);
  forEachWithLiveness(program, cfg, [&](const Stmt &statement, const LiveSet &live) {
    const auto *allocation = statement.as<Allocate>();
    if (allocation == nullptr || allocation->storage != Storage::Stack ||
        !partners_.contains(pointsTo_.siteOf(*allocation)))
      return;
    if (program.calls[statement.location.call].procedure != CallId{}) // A caller's frame may hold any.
      for (SiteId site : partners_[pointsTo_.siteOf(*allocation)])
        held_.emplace(&statement, site);
    for (VarId id : live.members())
      if (id != allocation->target)
        for (const Target &target : pointsTo_.valueOf(id).targets)
          held_.emplace(&statement, target.site);
  });
}

/// Whether the statement allocates a block that may be compared with a dead one of the site.
bool Coincidences::takesOver(const Stmt &statement, SiteId site) const {
  const auto *allocation = statement.as<Allocate>();
  return allocation != nullptr && partners_.at(site).contains(pointsTo_.siteOf(*allocation)) &&
         (allocation->storage == Storage::Heap || stored_.contains(site) || held_.contains({&statement, site}));
}

void Coincidences::followSite(const Cfg &cfg, SiteId site) {
  Table<NodeId, std::optional<Stage>> onEntry(cfg.size());
  onEntry[Cfg::entry] = Stage::Occupied;
  for (std::vector pending = {Cfg::entry}; !pending.empty();) {
    const CfgNode &node = cfg[pending.back()];
    Stage stage = *onEntry[pending.back()];
    pending.pop_back();
    auto pass = [&](const Stmt *statement) {
      if (stage == Stage::Occupied && deaths_.contains({statement, site}))
        stage = Stage::Vacant;
      else if (stage == Stage::Vacant && takesOver(*statement, site))
        stage = Stage::Reused;
      else if (stage == Stage::Reused && comparisons_.contains(statement))
        reused_.emplace(statement, site);
    };
    llvm::for_each(node.statements, pass);
    if (node.branch != nullptr)
      pass(node.branch);
    for (NodeId successor : node.successors) {
      if (onEntry[successor] < stage) {
        onEntry[successor] = stage;
        pending.push_back(successor);
      }
    }
  }
}

bool Coincidences::mayReuse(const Stmt &statement, const Pointees &older, const Pointees &newer) const {
  return older.anySite([&](SiteId dead) {
    return reused_.contains({&statement, dead}) &&
           newer.anySite([&](SiteId site) { return storageOf(site) == storageOf(dead); });
  });
}

bool Coincidences::mayAdjoin(const Pointees &before, const Pointees &after) const {
  for (const Target &first : before.targets) {
    const Site &site = pointsTo_[first.site];
    // Even `malloc(0)` has an address of its own, but an empty struct need not.
    if ((first.offsets == Offsets::exactly(0) && !site.isEmptyVariable()) || !first.offsets.differsBy(site.size, 0, 0))
      continue;
    // The blocks of one variable that live at once lie in different frames.
    bool canMeetItself = site.isMerged || storageOf(first.site) == Storage::Heap;
    for (const Target &second : after.targets)
      if (second.offsets.meets(0, 0) && storageOf(second.site) == storageOf(first.site) &&
          (second.site != first.site || canMeetItself))
        return true;
  }
  return false;
}

bool Coincidences::mayShareEnd(const Pointees &longer, const Pointees &shorter) const {
  for (const Target &first : longer.targets) {
    for (const Target &second : shorter.targets) {
      if (!constants_.contains(first.site) || !constants_.contains(second.site))
        continue;
      Integer excess = *pointsTo_[first.site].constantSize() - *pointsTo_[second.site].constantSize();
      if (excess > 0 && first.offsets.differsBy(second.offsets, excess, excess))
        return true;
    }
  }
  return false;
}

bool Coincidences::mayCoincide(const Stmt &statement, const Pointees &left, const Pointees &right) const {
  auto inOrder = [&](const Pointees &first, const Pointees &second) {
    return mayReuse(statement, first, second) || mayAdjoin(first, second) || mayShareEnd(first, second);
  };
  return inOrder(left, right) || inOrder(right, left);
}

} // namespace unheap::lower
