#include "Leaks.h"

#include "Cells.h"
#include "unheap/ir/Cfg.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/SparseBitVector.h>

#include <set>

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

/// Finds the holders that may point to an object at each check.
class RootFinder {
public:
  RootFinder(const Program &program, const std::vector<VarId> &holders)
      : program_(program), holders_(holders), cfg_(program.body()), onEntry_(cfg_.size()) {}

  void run() {
    std::set<NodeId> pending;
    for (NodeId node : cfg_.ids())
      pending.insert(node);
    while (!pending.empty()) {
      NodeId node = pending.extract(pending.begin()).value();
      HolderSet set = onEntry_[node];
      for (const Stmt *statement : cfg_[node].statements)
        step(*statement, set);
      for (NodeId successor : cfg_[node].successors)
        if (bool grew = onEntry_[successor] |= set; grew)
          pending.insert(successor);
      spend(set.count() / 64);
    }
    for (NodeId node : cfg_.ids()) {
      for (const Stmt *statement : cfg_[node].statements) {
        step(*statement, onEntry_[node]);
        if (auto *check = editable(statement).as<AssertTracked>())
          addRoots(*check, onEntry_[node]);
      }
    }
  }

private:
  using HolderSet = llvm::SparseBitVector<>; ///< Of positions in `holders_`.

  void step(const Stmt &statement, HolderSet &set) const {
    forEachTarget(statement, [&](VarId id) {
      auto holder = std::ranges::lower_bound(holders_, id);
      if (holder == holders_.end() || *holder != id)
        return;
      if (setsToNoObject(statement))
        set.reset(holder - holders_.begin());
      else
        set.set(holder - holders_.begin());
    });
  }

  void addRoots(AssertTracked &check, const HolderSet &set) {
    spend(set.count());
    for (unsigned position : set) {
      const Variable &holder = program_.variables[holders_[position]];
      check.roots.push_back({*holder.pointsTo, program_.ref(holders_[position]), holder.name});
    }
  }

  void spend(std::size_t work) {
    work_ += work;
    if (work_ > trackingLimit)
      throw Error(ErrorKind::Unsupported,
                  "for valid-memtrack, the pointer variables times the places where they are set exceed the limit of " +
                      std::to_string(trackingLimit));
  }

  const Program &program_;
  const std::vector<VarId> &holders_;
  Cfg cfg_;
  Table<NodeId, HolderSet> onEntry_;
  std::size_t work_ = 0;
};

} // namespace

void assertTracked(Program &program, const std::vector<VarId> &holders) {
  placeTrackingChecks(program);
  RootFinder(program, holders).run();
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
