#include "unheap/kernel/lower/Lower.h"

#include "Declarations.h"
#include "Liveness.h"
#include "Stages.h"
#include "regions/Coincidences.h"
#include "regions/Leaks.h"
#include "regions/UnsetAddresses.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

namespace unheap::lower {
namespace {

/// A program that never allocates on the heap cannot leak.
LoweringOptions withoutNeedlessProperties(const Program &program, LoweringOptions options) {
  bool allocates = false;
  for (const Function &function : program.functions) {
    forEachStatement(function.body, [&](const Stmt &statement) {
      allocates |= statement.is<Allocate>() && statement.as<Allocate>()->storage == Storage::Heap;
    });
  }
  if (!allocates) {
    options.properties.erase(Property::ValidMemtrack);
    options.properties.erase(Property::ValidMemcleanup);
  }
  return options;
}

void stopAtUncheckedErrors(Program &program) {
  forEachMutableStatement(program.body(), [](Stmt &statement) {
    if (const auto *check = statement.as<Assert>(); check != nullptr && check->property == Property::UnreachCall)
      statement.kind = If{!check->condition, blockWith({Stop{}, statement.location}), {}};
  });
}

bool dependsOnLifetime(const Stmt &statement) {
  return statement.is<Load>() || statement.is<Store>() || statement.is<Copy>() || statement.is<Fill>() ||
         comparesPointers(statement);
}

/// Drops the releases after which nothing is accessed or compared, such as those of the variables of `main`.
void dropFinalReleases(Program &program) {
  if (!containsStatement<Release>(program.body()))
    return;
  Cfg cfg(program.body());
  Table<NodeId, bool> leadsToAccess(cfg.size());
  std::vector<NodeId> pending;
  for (NodeId node : cfg.ids()) {
    leadsToAccess[node] = cfg[node].branch != nullptr && dependsOnLifetime(*cfg[node].branch);
    if (leadsToAccess[node] ||
        std::ranges::any_of(cfg[node].statements, [](const Stmt *statement) { return dependsOnLifetime(*statement); }))
      pending.push_back(node);
  }
  while (!pending.empty()) {
    NodeId node = pending.back();
    pending.pop_back();
    for (NodeId predecessor : cfg[node].predecessors) {
      if (!leadsToAccess[predecessor])
        pending.push_back(predecessor);
      leadsToAccess[predecessor] = true;
    }
  }
  for (NodeId node : cfg.ids()) {
    const std::vector<const Stmt *> &statements = cfg[node].statements;
    for (auto last = statements.rbegin();
         !leadsToAccess[node] && last != statements.rend() && !dependsOnLifetime(**last); ++last)
      if ((*last)->is<Release>())
        blank(editable(*last));
  }
}

/// A variable that is set before it is read need not start arbitrary. The points-to analysis ignores the order of
/// statements, and would take such a pointer or index to be arbitrary everywhere.
void dropUnreadStartingValues(Program &program) {
  forEachWithLiveness(program, Cfg(program.body()), [&](const Stmt &statement, const LiveSet &live) {
    const auto *havoc = statement.as<Havoc>();
    if (havoc == nullptr || live.contains(havoc->target))
      return;
    // For valid-memtrack, a pointer must still let go of its block here.
    if (program.variables[havoc->target].type.isPointer())
      editable(&statement).kind = Assign{havoc->target, nullPointer()};
    else if (havoc->origin == Origin::Uninitialised)
      blank(editable(&statement));
  });
}

void assumeUncheckedProperties(Program &program, const LoweringOptions &options) {
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    const auto *check = statement.as<Assert>();
    if (check == nullptr || options.properties.contains(check->property))
      return;
    bool isOverflow = check->property == Property::NoOverflow;
    if (isOverflow)
      program.addAssumption("no signed overflow");
    else if (check->property == Property::ValidDeref || check->property == Property::ValidFree)
      assumeValid(program, options);
    statement.kind = Assume{isOverflow && options.assumeNoOverflow ? check->condition : boolean(true)};
  });
}

constexpr const char *uninitialisedAssumption = "an uninitialised pointer points to no object";

void noteArbitraryPointers(Program &program, const std::vector<VarId> &arbitraryPointers) {
  forEachStatement(program.body(), [&](const Stmt &statement) {
    const auto *havoc = statement.as<Havoc>();
    if (havoc != nullptr && std::ranges::binary_search(arbitraryPointers, havoc->target))
      program.addAssumption(havoc->origin == Origin::Uninitialised ? uninitialisedAssumption
                                                                   : "an arbitrary pointer points to no object");
  });
}

} // namespace

bool tracksBlocks(const Program &program, PropertySet properties) {
  return withoutNeedlessProperties(program, {properties}).properties.contains(Property::ValidMemtrack);
}

LoweringOptions flatten(Program &program, const LoweringOptions &requested) {
  approximate(program);
  LoweringOptions options = withoutNeedlessProperties(program, requested);
  PropertySet properties = options.properties;
  bool tracksBlocks = properties.contains(Property::ValidMemtrack);
  if (tracksBlocks && !options.summarised.empty())
    throw Error(ErrorKind::Usage,
                "a summary does not say which blocks a caller holds, so it cannot show valid-memtrack");

  spellOutLifetimes(program);
  separateProcedures(program, options.summarised);
  removeRecursion(program, tracksBlocks);
  inlineCalls(program, tracksBlocks);
  linkProcedures(program);
  if (!properties.contains(Property::UnreachCall))
    stopAtUncheckedErrors(program);
  if (!tracksBlocks)
    dropFinalReleases(program);
  return options;
}

Translation translateWithChecks(Program &program, const PointsTo &pointsTo, const LoweringOptions &options) {
  Translation translation = translateToObjects(program, pointsTo, options);
  if (options.properties.contains(Property::ValidMemtrack) && !translation.heapRegions.empty())
    assertTracked(program, translation.holders);
  if (options.properties.contains(Property::ValidMemcleanup))
    assertCleanedUp(program, translation.heapRegions);
  assumeUncheckedProperties(program, options);
  return translation;
}

void finishLowering(Program &program, const Translation &translation) {
  noteArbitraryPointers(program, translation.arbitraryPointers);
  dropUnusedDeclarations(program);
  if (mayCompareUnsetAddress(program))
    program.addAssumption(uninitialisedAssumption);
  assignNames(program);
  checkWellFormed(program, "the lowering");
}

Program lowerToObjects(Program program, const LoweringOptions &requested) {
  LoweringOptions options = flatten(program, requested);
  dropUnreadStartingValues(program);
  expandBlockOperations(program);
  finishLowering(program, translateWithChecks(program, PointsTo(program), options));
  return program;
}

} // namespace unheap::lower
