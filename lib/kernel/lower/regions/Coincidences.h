#pragma once

#include "PointsTo.h"
#include "unheap/ir/Cfg.h"

#include <map>
#include <set>

namespace unheap::lower {

/// Whether a node tests two pointers for equality, neither of which is a constant such as null.
bool comparesPointers(const Expr &node);
bool comparesPointers(const Stmt &statement);
void forEachPointerComparison(const Block &block, llvm::function_ref<void(const Stmt &, const Expr &)> visit);

/// Finds where pointers into different blocks may be equal: because a block got the address of a dead one, because
/// it starts where another ends, or because a linker made one literal the end of another. In most programs that is
/// nowhere, and comparisons then cost a proof nothing.
class Coincidences {
public:
  Coincidences(const Program &program, const PointsTo &pointsTo);

  /// Whether, at a statement that compares them, `newer` may point into a block that has the address of `older`'s.
  bool mayReuse(const Stmt &statement, const Pointees &older, const Pointees &newer) const;
  /// Whether `before` may point just past one block, and `after` to the start of another.
  bool mayAdjoin(const Pointees &before, const Pointees &after) const;
  /// Whether the two may point equally far before the ends of two literals, of which `longer`'s may end with the other.
  bool mayShareEnd(const Pointees &longer, const Pointees &shorter) const;
  /// Any of those, in either order.
  bool mayCoincide(const Stmt &statement, const Pointees &left, const Pointees &right) const;

private:
  /// How far a run has come towards handing out the address of a site's block again.
  enum class Stage { Occupied, Vacant, Reused };

  Storage storageOf(SiteId site) const { return pointsTo_[site].allocation->storage; }
  void noteComparison(const Expr &comparison);
  void noteChangeOfState(const Stmt &statement);
  void noteHeldVariables(const Program &program, const Cfg &cfg);
  bool takesOver(const Stmt &statement, SiteId site) const;
  void followSite(const Cfg &cfg, SiteId site);

  const PointsTo &pointsTo_;
  /// For each site that is compared, the sites of the same storage that it is compared with.
  std::map<SiteId, std::set<SiteId>> partners_;
  std::set<std::pair<const Stmt *, SiteId>> deaths_;
  /// The allocations at which a pointer to a variable's block may still be read later.
  std::set<std::pair<const Stmt *, SiteId>> held_;
  std::set<SiteId> stored_, constants_;
  std::set<const Stmt *> comparisons_;
  std::set<std::pair<const Stmt *, SiteId>> reused_;
};

} // namespace unheap::lower
